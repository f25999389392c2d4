import { useLayoutEffect, useRef } from 'preact/hooks';
import { FAULT_CODES } from '../../rpc/contract/faults';
import { DONE_WORDS } from '../../rpc/contract/format';
import type { ChangeReport, ChangeStep } from '../../rpc/contract/schemas/changes';
import { explainFault } from '../commands/run-batch';
import { Icon } from '../components/icon';
import type { ToastMessage } from '../components/toasts';

const MOST_STEPS = 200;

const HEADLINES: Record<ChangeReport['state'], ToastMessage> = {
  waiting: { tone: 'busy', text: 'Waiting for another change to end…' },
  running: { tone: 'busy', text: 'Applying…' },
  done: { tone: 'good', text: 'Applied' },
  failed: { tone: 'bad', text: 'The apply failed' },
  'rolled back': { tone: 'bad', text: 'The apply failed, and was rolled back' },
  cancelled: { tone: 'bad', text: 'The apply was cancelled' },
};

export function summaryOf({ state, cause, notes, steps }: ChangeReport): ToastMessage {
  if (state === 'running' && steps.at(-1)?.rollback) return { tone: 'busy', text: 'Rolling back…' };
  return { ...HEADLINES[state], details: [cause, ...notes].filter(Boolean) };
}

function Step({ step: { time, name, action, status, description, rollback } }: { step: ChangeStep }) {
  const hasFailed = status !== FAULT_CODES.SUCCESS;
  return (
    <li>
      <span class="muted">{new Date(time * 1000).toLocaleTimeString()}</span>
      <span>
        <strong>{name}</strong>{' '}
        <span class={hasFailed ? 'plan-failure' : ''}>
          {hasFailed || action === 'skip' ? explainFault(description) : DONE_WORDS[action]}
        </span>{' '}
        {rollback && <span class="tag">rollback</span>}
      </span>
    </li>
  );
}

export function Progress({ report }: { report: ChangeReport }) {
  const { lines, steps } = report;
  const { tone, text, details = [] } = summaryOf(report);
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [steps.length]);
  return (
    <>
      <div class={`plan-status ${tone}`} role="status">
        <Icon name={({ busy: 'spinner', good: 'check', bad: 'alert' } as const)[tone]} />
        <div>
          <strong>{text}</strong>
          {details.map((line) => (
            <p>{line}</p>
          ))}
        </div>
      </div>
      {lines.length > 0 && <h3>The program's last lines</h3>}
      {lines.length > 0 && <pre class="plan-lines">{lines.join('\n')}</pre>}
      {steps.length > 0 && (
        <ol class="plan-steps" aria-label="Steps" tabIndex={0} ref={list}>
          {steps.length > MOST_STEPS && <li class="muted">{steps.length - MOST_STEPS} earlier steps</li>}
          {steps.slice(-MOST_STEPS).map((step) => (
            <Step step={step} />
          ))}
        </ol>
      )}
    </>
  );
}
