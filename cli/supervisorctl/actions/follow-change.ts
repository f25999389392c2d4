// A change is one call, which the daemon answers when the change has ended. Beside it, polls bring the steps early.
import { setTimeout as sleep } from 'node:timers/promises';
import { ConnectionError, HttpError } from '../../../rpc/client/errors';
import type { ChangeReport, ChangeStep } from '../../../rpc/client/types';
import type { Controller } from '../action';
import { ActionError, EXIT } from '../failures';

/** Also before the first poll, so that a quick change takes just its one call. */
const POLL_MILLISECONDS = 250;

interface ChangeRequest {
  readonly kind: ChangeReport['kind'];
  readonly begin: (id: string) => Promise<ChangeReport>;
  /** Called once for each step, in order. */
  readonly onStep: (step: ChangeStep) => void;
}

const hasEnded = ({ state }: ChangeReport) => state !== 'waiting' && state !== 'running';

/** As by a proxy that has waited long enough. */
const wasCutOff = (error: unknown) =>
  error instanceof HttpError ? error.status >= 500 : error instanceof ConnectionError && error.code === 'ECONNRESET';

/** For what scripts do not expect on standard output. */
export function sayAside(ctl: Controller, line: string): void {
  // This erases the line of progress.
  void ctl.write('');
  process.stderr.write(`${line}\n`);
}

async function follow(ctl: Controller, { kind, begin, onStep }: ChangeRequest, signal: AbortSignal) {
  const id = `ctl-${process.pid}-${Math.random().toString(36).slice(2)}`;
  let [shown, isKnownToWait] = [0, false];

  function show(report: ChangeReport, since: number): ChangeReport {
    signal.throwIfAborted();
    if (report.state === 'waiting' && !isKnownToWait)
      sayAside(ctl, `The ${kind} is waiting for another change to end.`);
    isKnownToWait ||= report.state === 'waiting';
    for (const step of report.steps.slice(shown - since)) onStep(step);
    shown = Math.max(shown, since + report.steps.length);
    return report;
  }

  async function poll(): Promise<ChangeReport | undefined> {
    await sleep(POLL_MILLISECONDS, undefined, { signal });
    const since = shown;
    const [report] = await ctl.client.getChanges(id, since).catch(() => []);
    return report && show(report, since);
  }

  let isAnswered = false;
  const pollMeanwhile = async () => {
    while (!isAnswered) await poll();
  };
  pollMeanwhile().catch(() => undefined);
  try {
    return show(await begin(id).finally(() => (isAnswered = true)), 0);
  } catch (error) {
    if (!wasCutOff(error)) throw error;
    for (let report; (report = await poll());) if (hasEnded(report)) return report;
    throw error;
  }
}

/** Resolves when the change has ended, however it went. The report's own steps may be incomplete. */
export async function followChange(ctl: Controller, request: ChangeRequest): Promise<ChangeReport> {
  const ending = new AbortController();
  let onInterrupt = (): void => undefined;
  const interrupted = new Promise<never>((_, reject) => {
    onInterrupt = () => {
      const message = `Interrupted. The daemon carries on with the ${request.kind}.`;
      if (ctl.interactive) return reject(new ActionError(message, EXIT.interrupted));
      sayAside(ctl, message);
      // A shell script goes on unless its command was ended by the signal itself.
      process.kill(process.pid, 'SIGINT');
    };
  });
  process.once('SIGINT', onInterrupt);
  try {
    return await ctl.progress(request.kind, Promise.race([follow(ctl, request, ending.signal), interrupted]));
  } finally {
    process.off('SIGINT', onInterrupt);
    ending.abort();
  }
}
