import type { Process } from '../api/use-daemon';
import type { Step } from './perform';

/** What a command acts on. */
export interface Target {
  readonly kind: 'process' | 'group' | 'all';
  /** For sentences. */
  readonly label: string;
  readonly processes: readonly Process[];
  readonly step: (verb: 'start' | 'stop' | 'signal', ...params: unknown[]) => Step;
}

export const processTarget = (process: Process): Target => ({
  kind: 'process',
  label: process.fullName,
  processes: [process],
  step: (verb, ...params) => [`supervisor.${verb}Process`, process.fullName, ...params],
});

export const groupTarget = (group: string, processes: readonly Process[]): Target => ({
  kind: 'group',
  label: `group ${group}`,
  processes,
  step: (verb, ...params) => [`supervisor.${verb}ProcessGroup`, group, ...params],
});

export const allTarget = (processes: readonly Process[]): Target => ({
  kind: 'all',
  label: 'all processes',
  processes,
  step: (verb, ...params) => [`supervisor.${verb}AllProcesses`, ...params],
});

export const countProcesses = (count: number): string =>
  `${count.toLocaleString()} ${count === 1 ? 'process' : 'processes'}`;
