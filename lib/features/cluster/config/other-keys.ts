// Keys of Supvisors that have no row of their own in the catalogue.

/** What earlier releases of Supvisors called a key, and its name now. */
export const OLDER_NAMES = new Map([
  ['address_list', 'supvisors_list'],
  ['force_synchro_if', 'core_identifiers'],
  ['rules_file', 'rules_files'],
  ['deployment_file', 'rules_files'],
  ['deployment_strategy', 'starting_strategy'],
]);

const WHOLE_LOGS = 'the dashboard follows logs as they grow';
const DISCOVERY = 'instances find each other through etcd';

/** Options that are accepted and have no effect, each with the reason. */
export const NEEDLESS_KEYS = new Map<string, string>([
  ['stats_histo', 'the dashboard keeps ten minutes of history'],
  ['stats_irix_mode', "a process's CPU is always given in percent of one core"],
  ['tail_limit', WHOLE_LOGS],
  ['tailf_limit', WHOLE_LOGS],
  ['internal_port', 'instances talk through etcd'],
  ['multicast_group', DISCOVERY],
  ['multicast_interface', DISCOVERY],
  ['multicast_ttl', DISCOVERY],
  ['inactivity_ticks', 'etcd_lease says when an instance is dead'],
  ['disabilities_file', 'the daemon keeps disabled programs in its statedir'],
]);
