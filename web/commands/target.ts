import type { Invocation } from '../../rpc/contract/methods';
import type { Process } from '../api/use-daemon';

/** What a command acts on. */
export interface Target {
  readonly kind: 'process' | 'group' | 'all';
  /** How messages refer to it, such as `group web`. */
  readonly label: string;
  /** How methods that take any kind of target name it. */
  readonly name: string;
  readonly processes: readonly Process[];
  readonly start: Invocation;
  readonly stop: Invocation;
  readonly signal: (name: string) => Invocation;
}

export const processTarget = (process: Process): Target => ({
  kind: 'process',
  label: process.fullName,
  name: process.fullName === 'all' ? 'all:all' : process.fullName,
  processes: [process],
  start: ['supervisor.startProcess', process.fullName],
  stop: ['supervisor.stopProcess', process.fullName],
  signal: (name) => ['supervisor.signalProcess', process.fullName, name],
});

export const groupTarget = (group: string, processes: readonly Process[]): Target => ({
  kind: 'group',
  label: `group ${group}`,
  name: `${group}:*`,
  processes,
  start: ['supervisor.startProcessGroup', group],
  stop: ['supervisor.stopProcessGroup', group],
  signal: (name) => ['supervisor.signalProcessGroup', group, name],
});

export const allTarget = (processes: readonly Process[]): Target => ({
  kind: 'all',
  label: 'all processes',
  name: 'all',
  processes,
  start: ['supervisor.startAllProcesses'],
  stop: ['supervisor.stopAllProcesses'],
  signal: (name) => ['supervisor.signalAllProcesses', name],
});

export const countProcesses = (count: number): string =>
  `${count.toLocaleString()} ${count === 1 ? 'process' : 'processes'}`;
