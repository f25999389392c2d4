import { FAULT_CODES } from '../../rpc/contract/faults';
import type { Invocation } from '../../rpc/contract/methods';
import type { ProcessResult } from '../../rpc/contract/schemas/supervisor';
import type { Api } from '../api/client';
import { showToast, type ToastMessage } from '../components/toasts';

export interface CallBatch {
  /** Such as "Restarting web", "Restarted web" and "Could not restart web". */
  readonly words: readonly [doing: string, done: string, failed: string];
  readonly steps: readonly Invocation[];
  /** Codes of faults that mean it is already as wanted. */
  readonly harmless?: readonly number[];
}

const EXPLANATIONS = new Map([
  ['SPAWN_ERROR', '$ did not stay up. Its log may say why.'],
  ['ABNORMAL_TERMINATION', '$ ended, or was stopped, while it was starting.'],
  ['NOT_RUNNING', '$ is not running.'],
  ['STILL_RUNNING', '$ is still running.'],
  ['BAD_NAME', 'There is no longer anything named $.'],
  ['BAD_SIGNAL', 'There is no signal named $.'],
  ['SHUTDOWN_STATE', 'The daemon is restarting or shutting down.'],
]);

/** A fault's text as a sentence. */
export function explainFault(message: string): string {
  const [, name = '', detail = ''] = /^([A-Z_]+)(?:: (.*))?$/s.exec(message) ?? [];
  return EXPLANATIONS.get(name)?.replace('$', () => detail) ?? (detail || message);
}

/** A call's fault, or the result for one process of a group. Any other result has none of these members. */
type StepResult = Partial<{ faultCode: number; faultString: string } & ProcessResult>;

function failuresIn(results: readonly unknown[], harmless: readonly number[]): string[] {
  // One level for groups, and one for multicall_wrap.
  return (results.flat(2) as StepResult[]).flatMap(({ faultCode, faultString, status, description }) => {
    const code = faultCode ?? status ?? FAULT_CODES.SUCCESS;
    return code === FAULT_CODES.SUCCESS || harmless.includes(code) ? [] : (faultString ?? description ?? '');
  });
}

/** The steps go in one request, so that closing the page cannot leave a restart half done. */
export async function failuresOfCalls(api: Api, { steps, harmless = [] }: CallBatch): Promise<string[]> {
  const calls = steps.map(([methodName, ...params]) => ({ methodName, params }));
  const failures = await api.call('system.multicall', { calls }).then(
    (results) => failuresIn(results, harmless),
    (error: unknown) => [(error as Error).message],
  );
  return failures.map(explainFault);
}

export function outcomeToast({ words: [, done, failed] }: CallBatch, failures: readonly string[]): ToastMessage {
  return failures.length > 0
    ? { tone: 'bad', text: failed, details: [...new Set(failures)] }
    : { tone: 'good', text: done };
}

export async function runBatch(api: Api, batch: CallBatch): Promise<void> {
  const update = showToast({ tone: 'busy', text: `${batch.words[0]}…` });
  update(outcomeToast(batch, await failuresOfCalls(api, batch)));
}
