import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hasEnded } from '../api/follow-change';
import { Button } from '../components/button';
import { Icon } from '../components/icon';
import { PlanEntries } from './entries';
import { Progress } from './progress';
import { useApply, type ApplyChoices } from './use-apply';

function Choices({ batch, delay, rollback }: ApplyChoices) {
  return (
    <div class="plan-choices">
      <label class="field">
        <span>Processes at a time</span>
        <input type="number" name="batch" min="1" max="50000" required defaultValue={batch} />
      </label>
      <label class="field">
        <span>Seconds in between</span>
        <input type="number" name="delay" min="0" max="86400" step="any" required defaultValue={delay} />
      </label>
      <label class="plan-switch">
        <input type="checkbox" name="rollback" defaultChecked={rollback} />
        Roll back on failure
      </label>
    </div>
  );
}

export function PlanDialog({ readonly, onClose }: { readonly: boolean; onClose: () => void }) {
  const { plan, report, problem, apply, loadPlan } = useApply();
  // Kept for the next try, since the fields are gone while an apply is under way or being refused.
  const [choices, setChoices] = useState<ApplyChoices>({ batch: 1, delay: 0, rollback: true });
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const hasWork = plan !== undefined && plan.processes.length > 0;
  const isUnderWay = report !== undefined && !hasEnded(report);
  const onSubmit = (event: Event) => {
    event.preventDefault();
    const form = new FormData(event.currentTarget as HTMLFormElement);
    const [batch, delay] = [Number(form.get('batch')), Number(form.get('delay'))];
    const chosen = { batch, delay, rollback: form.has('rollback') };
    setChoices(chosen);
    if (plan) apply(plan, chosen);
  };
  return (
    <dialog ref={dialog} class="plan" aria-labelledby="plan-title" onClose={onClose}>
      <form onSubmit={onSubmit}>
        <h2 id="plan-title">{report ? 'Apply' : 'Plan'}</h2>
        <div class="dialog-body">
          {problem !== undefined && (
            <div class="plan-status bad" role="alert">
              <Icon name="alert" />
              <p>{problem}</p>
            </div>
          )}
          {!plan && !report && problem === undefined && <p class="muted">Reading the config…</p>}
          {plan && <PlanEntries plan={plan} />}
          {report && <Progress report={report} />}
        </div>
        {hasWork && !readonly && <Choices {...choices} />}
        <footer>
          {hasWork && readonly && <p class="muted">A read-only user cannot apply it.</p>}
          {isUnderWay && <p class="muted">It carries on if you close this.</p>}
          {!isUnderWay && (report ?? problem) && !hasWork && (
            <Button onClick={() => void loadPlan()}>Plan again</Button>
          )}
          <Button onClick={() => dialog.current?.close()}>Close</Button>
          {hasWork && !readonly && <button class="button primary">Apply</button>}
        </footer>
      </form>
    </dialog>
  );
}
