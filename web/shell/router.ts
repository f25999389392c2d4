// Places live in the fragment, so they need nothing of the server or of a proxy.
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
