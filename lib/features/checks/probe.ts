import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import type { LivenessSettings } from '../../config/settings';
import { errorCode, errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import { runCommand } from '../support/run-command';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
const LONGEST_QUOTE = 200;

async function probeHttp(url: URL, signal: AbortSignal): Promise<string | undefined> {
  const { get } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  // A service's certificate is for its public name, which a check from the same machine does not use.
  const options = { signal, agent: false, rejectUnauthorized: !LOOPBACK.test(url.hostname) };
  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    get(url, options, resolve).on('error', reject),
  );
  response.destroy();
  const { statusCode = 0 } = response;
  return statusCode >= 200 && statusCode < 400 ? undefined : `HTTP status ${statusCode}`;
}

async function probeTcp(host: string, port: number, signal: AbortSignal): Promise<undefined> {
  const socket = connect({ host, port });
  try {
    await once(socket, 'connect', { signal });
  } finally {
    socket.destroy();
  }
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
