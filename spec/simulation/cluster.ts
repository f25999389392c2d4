// A cluster of one instance, which keeps its records in memory.
import type { ManagedProcess } from '../../lib/process/managed-process';
import { membersOf, type Sections } from './history';

const SECTION = 'rpcinterface:supvisors';

/** The groups that it manages, with what it does when one of their processes crashes. */
const STRATEGIES = { g: 'RESTART_APPLICATION', a: 'RESTART_PROCESS', b: 'STOP_APPLICATION' };

export const RULES_FILE = '/etc/rules.xml';

const applications = Object.entries(STRATEGIES).map(
  ([name, strategy]) => `<application name="${name}">
    <start_sequence>1</start_sequence>
    <running_failure_strategy>${strategy}</running_failure_strategy>
    <programs><program pattern="."><start_sequence>1</start_sequence></program></programs>
  </application>`,
);
export const RULES = `<root>${applications.join('')}</root>`;

export const clusterSection = (isFenced: boolean): Sections => ({
  [SECTION]: {
    'supervisor.rpcinterface_factory': 'supvisors.plugin:make_supvisors_rpcinterface',
    rules_files: RULES_FILE,
    stats_enabled: 'false',
    auto_fence: String(isFenced),
  },
});

/** The programs that the cluster starts and stops as it sees fit. */
export const managedIn = (config: Sections): string[] =>
  SECTION in config ? [...Object.keys(STRATEGIES), ...membersOf(config, 'group:g')] : [];

export const isManaged = (config: Sections, { settings }: ManagedProcess) =>
  SECTION in config && settings.groupName in STRATEGIES;
