// The route is kept in the URL's fragment, so it needs nothing of the server or of a proxy.
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { Observable } from './observable';

function parseFragment(): string[] {
  try {
    return location.hash.split('/').slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}

/** The view's path, then its arguments. */
export const route = new Observable(parseFragment());

addEventListener('hashchange', () => {
  route.set(parseFragment());
  scrollTo(0, 0);
});

export const linkTo = (...parts: string[]): string => `#/${parts.map(encodeURIComponent).join('/')}`;

/** The route under which a view is shown, when it is inside another. */
export const BaseContext = createContext<readonly string[]>([]);

export function useLinkTo(): typeof linkTo {
  const base = useContext(BaseContext);
  return (...parts) => linkTo(...base, ...parts);
}
