import type { LivenessSettings } from '../../config/settings';
import { errorCode, errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import { runCommand } from '../support/run-command';
import { connectToAny } from './connect';
import { httpStatus } from './http-status';

const LONGEST_QUOTE = 200;

async function probeHttp(url: URL, signal: AbortSignal): Promise<string | undefined> {
  const status = await httpStatus(url, signal);
  return status < 400 ? undefined : `HTTP status ${status}`;
}

async function probeTcp(host: string, port: number, signal: AbortSignal): Promise<undefined> {
  (await connectToAny(host, port, signal)).destroy();
}

async function probeCommand(process: ManagedProcess, command: string, signal: AbortSignal) {
  const { failure, output } = await runCommand(process, command, signal);
  const lastLine = output.slice(output.lastIndexOf('\n') + 1).slice(0, LONGEST_QUOTE);
  return failure && lastLine ? `${failure}: ${lastLine}` : failure;
}

/** Tries a check once, and resolves to why it failed, if it did. That never quotes a URL, which can hold a password. */
export async function probe(
  process: ManagedProcess,
  check: LivenessSettings['check'],
  signal: AbortSignal,
): Promise<string | undefined> {
  if (check.kind === 'command') return probeCommand(process, check.command, signal);
  try {
    return await (check.kind === 'tcp'
      ? probeTcp(check.host, check.port, signal)
      : probeHttp(new URL(check.url), signal));
  } catch (error) {
    return signal.aborted ? errorMessage(signal.reason) : (errorCode(error) ?? errorMessage(error));
  }
}
