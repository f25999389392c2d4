import type { KeyTable } from '../../../config/keys/key';
import { boolean, byteSize, decimal, integer, items, text } from '../../../config/keys/values';
import { CONCILIATION_STRATEGIES, LOG_LEVELS, STARTING_STRATEGIES, SYNCHRO_OPTIONS } from '../enums';
import { INTERFACE_KEYS, NEEDLESS_INTERFACE_KEYS } from './interface-keys';
import { between, endpoint, listedInstance, listOf, word } from './values';

/** The options of [rpcinterface:supvisors]. */
export const CLUSTER_KEYS = {
  supvisors_list: { convert: listOf(listedInstance), default: '', help: 'The instances, each as <nick>host:port.' },
  stereotypes: { convert: items, default: '', help: 'More names by which rules may refer to this instance.' },
  core_identifiers: { convert: items, default: '', help: 'The instances that CORE waits for, preferred as master.' },
  rules_files: { convert: text, default: '', help: 'Patterns of the XML rules files, separated by spaces.' },
  auto_fence: { convert: boolean, default: 'false', help: 'Never run a managed process twice.' },
  synchro_options: {
    convert: listOf(word(SYNCHRO_OPTIONS)),
    default: 'STRICT,TIMEOUT,CORE',
    help: 'What ends the wait for other instances at start-up.',
  },
  synchro_timeout: { convert: between(0, 1200, decimal), default: '15', help: 'Seconds that TIMEOUT waits.' },
  starting_strategy: { convert: word(STARTING_STRATEGIES), default: 'CONFIG', help: 'How an instance is chosen.' },
  conciliation_strategy: {
    convert: word(CONCILIATION_STRATEGIES),
    default: 'USER',
    help: 'What is done about a managed process that runs twice.',
  },
  etcd_endpoints: { convert: listOf(endpoint), default: '', help: 'The client URLs of the etcd members.' },
  etcd_prefix: { convert: text, default: '/supvisors/', help: "What all of this cluster's keys begin with." },
  etcd_lease: { convert: between(3, 3600, integer), default: '6', help: 'Seconds until a silent instance is dead.' },
  etcd_username: { convert: text, help: 'The etcd user.' },
  etcd_password: { convert: text, help: "That user's password." },
  etcd_cafile: { convert: text, help: "PEM file of the authority that signed etcd's certificates." },
  etcd_certfile: { convert: text, help: 'PEM file of the client certificate.' },
  etcd_keyfile: { convert: text, help: "PEM file of the client certificate's key." },
  peer_password: { convert: text, help: "The other instances' HTTP password, where ours is stored as a hash." },
  peer_cafile: { convert: text, help: "PEM file of the authority that signed the other instances' certificates." },
  logfile: { convert: text, default: 'AUTO', help: "A file for the cluster's messages. AUTO is the daemon's log." },
  logfile_maxbytes: { convert: byteSize, default: '50MB', help: 'The size at which that file is rotated.' },
  logfile_backups: { convert: between(0, 10_000, integer), default: '10', help: 'How many rotated files are kept.' },
  loglevel: { convert: word(LOG_LEVELS), default: 'info', help: 'The least severe level written to that file.' },
  ...INTERFACE_KEYS,
} satisfies KeyTable;

/** What earlier releases of Supvisors called them. */
export const OLDER_NAMES = new Map([
  ['address_list', 'supvisors_list'],
  ['force_synchro_if', 'core_identifiers'],
  ['rules_file', 'rules_files'],
  ['deployment_file', 'rules_files'],
  ['deployment_strategy', 'starting_strategy'],
]);

const DISCOVERY = 'instances find each other through etcd';

/** Options that are accepted and have no effect, each with the reason. */
export const NEEDLESS_KEYS = new Map<string, string>([
  ...NEEDLESS_INTERFACE_KEYS,
  ['internal_port', 'instances talk through etcd'],
  ['multicast_group', DISCOVERY],
  ['multicast_interface', DISCOVERY],
  ['multicast_ttl', DISCOVERY],
  ['inactivity_ticks', 'etcd_lease says when an instance is dead'],
  ['disabilities_file', 'the daemon keeps disabled programs in its statedir'],
]);
