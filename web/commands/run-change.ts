import { Fault, FAULT_CODES } from '../../rpc/contract/faults';
import type { ChangeReport } from '../../rpc/contract/schemas/changes';
import type { Api } from '../api/client';
import { followChange, newChangeId } from '../api/follow-change';
import { showToast } from '../components/toasts';
import { explainFault, failuresOfCalls, outcomeToast, type CallBatch } from './run-batch';

/** One call does it all. `steps` are for an instance of the cluster whose release lacks that method. */
export interface ChangeBatch extends CallBatch {
  readonly begin: (api: Api, id: string) => Promise<ChangeReport>;
}

function failuresOf({ state, cause, steps }: ChangeReport, harmless: readonly number[] = []): string[] {
  const failed = steps.filter(({ status }) => status !== FAULT_CODES.SUCCESS && !harmless.includes(status));
  const faults = failed.map(({ name, description }) =>
    /^[A-Z_]+: /.test(description) ? explainFault(description) : `${name}: ${description}`,
  );
  return state === 'cancelled' ? [`It was cancelled: ${cause}.`, ...faults] : faults;
}

export async function runChange(api: Api, batch: ChangeBatch): Promise<void> {
  const text = `${batch.words[0]}…`;
  const update = showToast({ tone: 'busy', text });
  let wasWaiting = false;
  const onProgress = ({ state }: ChangeReport) => {
    if (wasWaiting === (state === 'waiting')) return;
    wasWaiting = !wasWaiting;
    update({ tone: 'busy', text, details: wasWaiting ? ['Waiting for another change to end.'] : [] });
  };
  const id = newChangeId();
  const failures = await followChange(api, id, batch.begin(api, id), onProgress).then(
    (report) => failuresOf(report, batch.harmless),
    (error: unknown) =>
      error instanceof Fault && error.is('UNKNOWN_METHOD')
        ? failuresOfCalls(api, batch)
        : [explainFault((error as Error).message)],
  );
  update(outcomeToast(batch, failures));
}
