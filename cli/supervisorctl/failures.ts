import { errorMessage } from '../../lib/os/errors';
import { ConnectionError } from '../../rpc/client/errors';
import { Fault, type FaultName } from '../../rpc/contract/faults';
import type { Controller } from './action';

/** Supervisor's exit statuses, which loosely follow those of LSB init scripts. */
export const EXIT = {
  failed: 1,
  badArguments: 2,
  unimplemented: 3,
  refused: 4,
  wrongVersion: 5,
  notRunning: 7,
  interrupted: 130,
  statusStopped: 3,
  statusUnknown: 4,
} as const;

/** Ends an action. The message is printed as it is. */
export class ActionError extends Error {
  constructor(
    message: string,
    readonly status: number = EXIT.failed,
  ) {
    super(message);
  }
}

/** Also prints the action's help. */
export class UsageError extends ActionError {}

/** For `.catch`: turns the faults that an action expects into its messages, and rethrows other errors. */
export function explain(messages: Partial<Record<FaultName, string | ActionError>>): (error: unknown) => never {
  return (error) => {
    const known = Object.entries(messages).find(([name]) => error instanceof Fault && error.is(name as FaultName))?.[1];
    throw typeof known === 'string' ? new ActionError(known) : (known ?? error);
  };
}

/** Does the work for each name. An ActionError is printed, and the remaining names are still handled. */
export async function forEachName(
  ctl: Controller,
  names: string[],
  work: (name: string) => Promise<void>,
): Promise<void> {
  for (const name of names) {
    try {
      await work(name);
    } catch (error) {
      if (!(error instanceof ActionError)) throw error;
      ctl.fail(error.message, error.status);
    }
  }
}

export function isServerDown(error: unknown): error is ConnectionError {
  return error instanceof ConnectionError && (error.code === 'ECONNREFUSED' || error.code === 'ENOENT');
}

/** The daemon is being upgraded, reloaded or shut down. Asking again tells which. */
export function isInterruption(error: unknown): boolean {
  return error instanceof ConnectionError
    ? error.code === 'ECONNRESET'
    : error instanceof Fault && error.is('SHUTDOWN_STATE');
}

export function describeFailure(error: unknown): string {
  if (error instanceof ActionError || isServerDown(error)) return error.message;
  if (error instanceof Fault && error.is('CANT_REREAD')) return `ERROR: ${error.message}`;
  return `error: ${errorMessage(error)}`;
}
