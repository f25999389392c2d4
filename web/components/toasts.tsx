import { formatDuration } from '../../rpc/contract/format';
import { Observable } from '../stores/observable';
import { IconButton } from './button';
import { Icon } from './icon';
import { useEverySecond } from './time';

const LINGER_MILLISECONDS = 4000;
const MOST_DETAILS = 5;

export interface ToastMessage {
  readonly tone: 'busy' | 'good' | 'bad';
  readonly text: string;
  readonly details?: readonly string[];
}

const toasts = new Observable<readonly (ToastMessage & { id: symbol; since: number })[]>([]);

const dismiss = (id: symbol) => toasts.set(toasts.value.filter((toast) => toast.id !== id));

/** Returns a function that replaces the message. A failure stays until it is dismissed. */
export function showToast(message: ToastMessage): (next: ToastMessage) => void {
  const id = Symbol();
  const show = (next: ToastMessage) => {
    dismiss(id);
    toasts.set([...toasts.value, { ...next, id, since: Date.now() }]);
    if (next.tone === 'good') setTimeout(() => dismiss(id), LINGER_MILLISECONDS);
  };
  show(message);
  return show;
}

/** Supervisor's action links lead back here with their outcome. */
export function showLegacyMessage(): void {
  const text = new URLSearchParams(location.search).get('message');
  if (text === null) return;
  showToast({ tone: /^(ERROR|No such|unexpected)/.test(text) ? 'bad' : 'good', text });
  history.replaceState(null, '', location.pathname + location.hash);
}

function Elapsed({ since }: { since: number }) {
  useEverySecond();
  const seconds = (Date.now() - since) / 1000;
  return (
    <span class="muted" aria-hidden="true">
      {seconds >= 2 && formatDuration(seconds)}
    </span>
  );
}

export function Toasts() {
  return (
    <div class="toasts" aria-live="polite">
      {toasts.use().map(({ id, tone, text, details = [], since }) => (
        <div key={id} class={`toast ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
          <Icon name={({ busy: 'spinner', good: 'check', bad: 'alert' } as const)[tone]} />
          <div class="toast-text">
            <strong>{text}</strong> {tone === 'busy' && <Elapsed since={since} />}
            {details.slice(0, MOST_DETAILS).map((line) => (
              <p>{line}</p>
            ))}
            {details.length > MOST_DETAILS && <p>and {details.length - MOST_DETAILS} more</p>}
          </div>
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
