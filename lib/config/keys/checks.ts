import { errorMessage } from '../../os/errors';
import { BadValue } from '../errors';
import type { Check, LivenessSettings } from '../settings';
import { splitCommand } from '../shell-words';
import { wildcardPattern } from '../syntax/glob';
import { repr } from '../syntax/repr';
import { decimal, hostAndPort, words } from './values';

function tried<T>(what: string, value: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new BadValue(`${repr(value)} is not a valid ${what}: ${errorMessage(error)}`);
  }
}

export function command(value: string): string {
  tried('command', value, () => splitCommand(value));
  return value;
}

export function wildcards(value: string): readonly string[] {
  const patterns = words(value);
  for (const pattern of patterns) tried('pattern', pattern, () => wildcardPattern(pattern));
  return patterns;
}

export function check(value: string): Check {
  if (value === 'notify') return { kind: 'notify' };
  if (/^https?:\/\//i.test(value)) {
    tried('address', value, () => new URL(value));
    return { kind: 'http', url: value };
  }
  if (/^tcp:\/\//i.test(value)) {
    const { host, port } = tried('address', value, () => hostAndPort(value.slice('tcp://'.length).replace(/\/$/, '')));
    return { kind: 'tcp', host: host || 'localhost', port };
  }
  if (value.startsWith('log:')) {
    const pattern = value.slice('log:'.length);
    tried('pattern', pattern, () => new RegExp(pattern));
    return { kind: 'log', pattern };
  }
  return { kind: 'command', command: command(value) };
}

/** 0 is none. Programs are told it in microseconds. */
export function watchdogSeconds(value: string): number {
  const seconds = decimal(value);
  if (seconds !== 0 && (seconds < 0.001 || seconds > 1e9))
    throw new BadValue(`${value} is not from 0.001 to 1000000000`);
  return seconds;
}

export function livenessCheck(value: string): LivenessSettings['check'] {
  const result = check(value);
  if (result.kind === 'log') throw new BadValue('a liveness check must be an address or a command, not log:');
  if (result.kind === 'notify') {
    throw new BadValue('a liveness check must be an address or a command, not notify', 'Use watchdogsecs instead.');
  }
  return result;
}
