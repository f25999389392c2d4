import { useEffect, useRef, useState } from 'preact/hooks';
import { Fault } from '../../rpc/contract/faults';
import type { ChangeReport, Plan } from '../../rpc/contract/schemas/changes';
import { useApi } from '../api/client';
import { followChange, hasEnded, newChangeId } from '../api/follow-change';
import { explainFault } from '../commands/run-batch';
import { showToast } from '../components/toasts';
import { summaryOf } from './progress';

interface ApplyState {
  readonly plan?: Plan;
  readonly report?: ChangeReport;
  readonly problem?: string;
}

export interface ApplyChoices {
  readonly batch: number;
  readonly delay: number;
  readonly rollback: boolean;
}

const LOST = 'The apply is out of sight, and may still be under way.';

function explain(error: unknown): string {
  if (error instanceof Fault && error.is('UNKNOWN_METHOD')) return 'This daemon is of a release that has no plans.';
  return explainFault((error as Error).message);
}

/** The plan, and then the apply of it. An apply that is already under way, as after a page load, is shown instead. */
export function useApply() {
  const api = useApi();
  const [state, setState] = useState<ApplyState>({});
  const isShown = useRef(true);

  async function loadPlan(problem?: string): Promise<void> {
    setState({ problem });
    try {
      setState({ plan: await api.call('extended.plan', {}), problem });
    } catch (error) {
      setState({ problem: problem ?? explain(error) });
    }
  }

  async function follow(first: ChangeReport, call: Promise<ChangeReport>): Promise<void> {
    setState({ report: first });
    let latest = first;
    try {
      const report = await followChange(api, first.id, call, (news) => setState({ report: (latest = news) }));
      if (isShown.current) setState({ report });
      else showToast(summaryOf(report));
    } catch (error) {
      // A daemon that passes the call on to another instance also faults when it loses that instance.
      const wasRefused = error instanceof Fault && latest === first;
      const problem = wasRefused ? `Nothing was applied: ${explain(error)}` : `${explain(error)} ${LOST}`;
      if (isShown.current) await loadPlan(problem);
      else showToast({ tone: 'bad', text: problem });
    }
  }

  function apply({ digest }: Plan, choices: ApplyChoices): void {
    const id = newChangeId();
    const first: ChangeReport = { id, kind: 'apply', state: 'running', cause: '', lines: [], notes: [], steps: [] };
    void follow(first, api.call('extended.apply', { ...choices, id, digest }));
  }

  async function open(): Promise<void> {
    const changes = await api.call('extended.getChanges', {}).catch(() => []);
    const current = changes.find((each) => each.kind === 'apply' && each.id !== '' && !hasEnded(each));
    await (current ? follow(current, Promise.reject(new Error('The daemon no longer reports on it.'))) : loadPlan());
  }

  useEffect(() => {
    void open();
    return () => void (isShown.current = false);
  }, [api]);
  return { ...state, apply, loadPlan };
}
