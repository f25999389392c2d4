import type { HookSettings } from '../../config/settings';
import type { Logger } from '../../logs/logger';
import { errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import { runCommand } from './run-command';
import { withTimeout } from './timing';

/** Logs its output, and rejects if it fails. */
export async function runHook(
  log: Logger,
  process: ManagedProcess,
  key: string,
  hook: HookSettings,
  cancelled?: AbortSignal,
): Promise<void> {
  const { failure, output } = await withTimeout(hook.timeout, cancelled, (signal) =>
    runCommand(process, hook.command, signal),
  );
  for (const line of output.split('\n').filter(Boolean)) {
    log.write(failure ? 'warn' : 'info', `${key} of ${process.fullName}: ${line}`);
  }
  if (failure) throw new Error(`${key} failed: ${failure}`);
}

/** A failure is only logged. */
export function runPostStopHook(log: Logger, process: ManagedProcess, hook: HookSettings): Promise<void> {
  return runHook(log, process, 'post_stop_hook', hook).catch((error: unknown) =>
    log.write('warn', `${process.fullName}: ${errorMessage(error)}`),
  );
}
