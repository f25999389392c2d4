// A change is one long call, which a proxy may cut. The daemon carries on, so polls bring both progress and outcome.
import { Fault } from '../../rpc/contract/faults';
import type { ChangeReport } from '../../rpc/contract/schemas/changes';
import type { Api } from './client';

const POLL_MILLISECONDS = 400;
const TIMEOUT_MILLISECONDS = 8000;
/** How many polls in a row may bring nothing once the call is lost. */
const MOST_MISSES = 25;

export const hasEnded = ({ state }: ChangeReport): boolean => state !== 'waiting' && state !== 'running';

/** `crypto.randomUUID` is missing on pages that came over plain HTTP. */
export const newChangeId = (): string => `dashboard-${Math.random().toString(36).slice(2)}`;

/** Resolves to the last report of the change that `call` began with this id. Rejects as the call did if there is none. */
export function followChange(
  api: Api,
  id: string,
  call: Promise<ChangeReport>,
  onProgress?: (report: ChangeReport) => void,
): Promise<ChangeReport> {
  const outcome: { report?: ChangeReport; error?: Error } = {};

  async function poll(): Promise<ChangeReport> {
    let steps: ChangeReport['steps'] = [];
    for (let misses = 0; ;) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      if (outcome.report) return outcome.report;
      const { error } = outcome;
      const [news] = await api
        .call('extended.getChanges', { id, since: steps.length }, AbortSignal.timeout(TIMEOUT_MILLISECONDS))
        .catch(() => []);
      misses = news || !error ? 0 : misses + 1;
      // Even a fault gets one look: it may come from a daemon that passed the call on, or answer a browser's retry.
      if (error && misses >= (error instanceof Fault ? 1 : MOST_MISSES)) throw error;
      if (!news) continue;
      steps = [...steps, ...news.steps];
      if (hasEnded(news)) return { ...news, steps };
      if (!('report' in outcome)) onProgress?.({ ...news, steps });
    }
  }

  const polled = poll();
  const answered = call.then(
    (report) => (outcome.report = report),
    (error: unknown) => {
      outcome.error = error as Error;
      return polled;
    },
  );
  return Promise.race([answered, polled]);
}
