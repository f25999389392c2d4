import { hostname } from 'node:os';
import { JOURNAL, STATISTICS } from '../../lib/features/table';
import { VERSION } from '../../lib/os/installation';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../faults';
import { processDetails } from '../monitoring/details';
import type { SessionInfo } from '../monitoring/types';
import { CLUSTERS } from '../clusters';
import { method } from './method';
import { PROCESS_NAME, processNamed, resolveName } from './names';
import { int, string } from './params';
import { processesByName } from './process-info';

const SELECTION = string('name', 'A process, `group:*`, or nothing for all.', '');
const SAMPLES = int('samples', 'How many of the latest samples to give as history. At most 300 are kept.', 0);

function selected(supervisor: Supervisor, name: string): ManagedProcess[] {
  if (name === '') return processesByName(supervisor);
  const { group, process } = resolveName(supervisor, name);
  return process ? [process] : group.processes;
}

function count(name: string, value: number): number {
  if (value < 0) throw fault('BAD_ARGUMENTS', `${name} must not be negative`);
  return value;
}

export const MONITORING_METHODS = [
  method({
    name: 'getSession',
    help: "A struct of the daemon's identifier, hostname, version, pid and clustered, and whether the caller is readonly.",
    params: [],
    returns: 'struct',
    changes: false,
    run: ({ supervisor, readonly }): SessionInfo => ({
      identifier: supervisor.settings.identifier,
      hostname: hostname(),
      version: VERSION,
      pid: process.pid,
      readonly,
      clustered: CLUSTERS.has(supervisor),
    }),
  }),
  method({
    name: 'getProcessDetails',
    help: 'For each process the struct of getProcessInfo, plus program, restarts, last_exit, stoppable and healthy.',
    params: [SELECTION],
    returns: 'array',
    changes: false,
    run: ({ supervisor }, name) => selected(supervisor, name).map((each) => processDetails(supervisor, each)),
  }),
  method({
    name: 'getProcessSettings',
    help: 'The settings that a process runs with, secrets masked.',
    params: [PROCESS_NAME],
    returns: 'struct',
    changes: false,
    async run({ supervisor }, name) {
      const { settings } = processNamed(supervisor, name);
      return (await import('../../lib/config/print')).printableProcess(settings);
    },
  }),
  method({
    name: 'getProcessStats',
    help: "CPU and memory of each process's whole tree, as a struct of times and processes. Keeps sampling going.",
    params: [SELECTION, SAMPLES],
    returns: 'struct',
    changes: false,
    run: async ({ supervisor }, name, samples) =>
      (await supervisor.feature(STATISTICS)).ofProcesses(selected(supervisor, name), count('samples', samples)),
  }),
  method({
    name: 'getHostStats',
    help: "The host's load, CPU per core, memory, network, disks and filesystems. Keeps sampling going.",
    params: [SAMPLES],
    returns: 'struct',
    changes: false,
    run: async ({ supervisor }, samples) => (await supervisor.feature(STATISTICS)).ofHost(count('samples', samples)),
  }),
  method({
    name: 'getRecentEvents',
    help: 'The latest changes of state, newest first, as structs of time, name, group, from_state, state and detail.',
    params: [SELECTION, int('limit', 'The most to give.', 100)],
    returns: 'array',
    changes: false,
    run: async ({ supervisor }, name, limit) =>
      (await supervisor.feature(JOURNAL)).latest(selected(supervisor, name), count('limit', limit)),
  }),
];
