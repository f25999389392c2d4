// Places live in the fragment, so they need nothing of the server or of a proxy.
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { Store } from './store';

function parseFragment(): string[] {
  try {
    return location.hash.split('/').slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}

/** The view's path, then its arguments. */
export const place = new Store(parseFragment());

addEventListener('hashchange', () => {
  place.set(parseFragment());
  scrollTo(0, 0);
});

export const linkTo = (...parts: string[]): string => `#/${parts.map(encodeURIComponent).join('/')}`;

/** The place under which a view is shown, when it is inside another. */
export const BaseContext = createContext<readonly string[]>([]);

export function useLinkTo(): typeof linkTo {
  const base = useContext(BaseContext);
  return (...parts) => linkTo(...base, ...parts);
}
