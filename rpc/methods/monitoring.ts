import { hostname } from 'node:os';
import { CLUSTER, JOURNAL, STATISTICS } from '../../lib/features/table';
import { VERSION } from '../../lib/os/installation';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import type { EXTENDED } from '../contract/namespaces/extended';
import type { MaskedSettings } from '../contract/schemas/extended';
import { processDetails } from '../process-details';
import type { SomeHandlers } from './handlers';
import { processNamed, resolveName } from './names';
import { processesByName } from './process-info';

function selectedProcesses(supervisor: Supervisor, name: string): ManagedProcess[] {
  if (name === '') return processesByName(supervisor);
  const { group, process } = resolveName(supervisor, name);
  return process ? [process] : group.processes;
}

function nonNegative(name: string, value: number): number {
  if (value < 0) throw fault('BAD_ARGUMENTS', `${name} must not be negative`);
  return value;
}

export const MONITORING_HANDLERS = {
  getSession: ({ supervisor, readonly }) => ({
    identifier: supervisor.settings.identifier,
    hostname: hostname(),
    version: VERSION,
    pid: process.pid,
    readonly,
    clustered: supervisor.attached(CLUSTER) !== undefined,
  }),
  getProcessDetails: ({ supervisor }, name) =>
    selectedProcesses(supervisor, name).map((each) => processDetails(supervisor, each)),
  async getProcessSettings({ supervisor }, name) {
    const { settings } = processNamed(supervisor, name);
    return (await import('../../lib/config/print')).printableProcess(settings) as MaskedSettings;
  },
  getProcessStats: async ({ supervisor }, name, samples) =>
    (await supervisor.feature(STATISTICS)).ofProcesses(
      selectedProcesses(supervisor, name),
      nonNegative('samples', samples),
    ),
  getHostStats: async ({ supervisor }, samples) =>
    (await supervisor.feature(STATISTICS)).ofHost(nonNegative('samples', samples)),
  getRecentEvents: async ({ supervisor }, name, limit) =>
    (await supervisor.feature(JOURNAL)).latest(selectedProcesses(supervisor, name), nonNegative('limit', limit)),
} satisfies SomeHandlers<typeof EXTENDED>;
