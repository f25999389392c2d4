import { Observable } from './observable';

export type Theme = 'light' | 'dark';

const KEY = 'supervisord-ts.theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (prefersDark.matches ? 'dark' : 'light');

/** In a browser that blocks storage, even reading `localStorage` throws. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

function chosenTheme(): Theme {
  const saved = withStorage((storage) => storage.getItem(KEY));
  return saved === 'light' || saved === 'dark' ? saved : systemTheme();
}

export const theme = new Observable(chosenTheme());

function apply(next: Theme): void {
  document.documentElement.style.colorScheme = next;
  theme.set(next);
}

/** Choosing the system's theme goes back to following it. */
export function toggleTheme(): void {
  const next = theme.value === 'dark' ? 'light' : 'dark';
  withStorage((storage) => (next === systemTheme() ? storage.removeItem(KEY) : storage.setItem(KEY, next)));
  apply(next);
}

prefersDark.addEventListener('change', () => apply(chosenTheme()));
apply(theme.value);
