import {
  between,
  endpoint,
  listedInstance,
  listOf,
  statisticsKinds,
  statisticsPeriod,
  statisticsPeriods,
  word,
} from './cluster-values';
import { CONCILIATION_STRATEGIES, LOG_LEVELS, STARTING_STRATEGIES, SYNCHRO_OPTIONS } from './cluster-words';
import { added } from './key';
import { boolean, byteSize, decimal, integer, items, portNumber, text } from './values';

/** An [rpcinterface:x] section with this factory makes the daemon an instance of a cluster. */
export const CLUSTER_FACTORY = 'supvisors.plugin:make_supvisors_rpcinterface';

/** The other keys of that section. */
export const CLUSTER_KEYS = added({
  supvisors_list: {
    convert: listOf(listedInstance),
    default: '',
    help: "The instances, each as <nick>host:port. The nick is optional, and the port defaults to this daemon's.",
  },
  stereotypes: { convert: items, default: '', help: 'More names by which rules may refer to this instance.' },
  core_identifiers: {
    convert: items,
    default: '',
    help: 'The instances that CORE waits for. They are preferred as master; after that the first nick is.',
  },
  rules_files: {
    convert: text,
    default: '',
    help: 'Globs of the XML rules files, separated by spaces. One that matches nothing is an error.',
  },
  auto_fence: { convert: boolean, default: 'false', help: 'Never run a managed process twice.' },
  synchro_options: {
    convert: listOf(word(SYNCHRO_OPTIONS)),
    default: 'STRICT,TIMEOUT,CORE',
    help:
      'What ends the wait at start-up, whichever comes first: all listed instances (STRICT), all known ones (LIST), ' +
      'the core ones (CORE), TIMEOUT, or end_sync (USER).',
  },
  synchro_timeout: { convert: between(0, 1200, decimal), default: '15', help: 'Seconds that TIMEOUT waits.' },
  starting_strategy: {
    convert: word(STARTING_STRATEGIES),
    default: 'CONFIG',
    help: `How an instance is chosen for a start: ${STARTING_STRATEGIES.join(', ')}.`,
  },
  conciliation_strategy: {
    convert: word(CONCILIATION_STRATEGIES),
    default: 'USER',
    help: `What is done about a managed process that runs twice: ${CONCILIATION_STRATEGIES.join(', ')}.`,
  },
  etcd_endpoints: {
    convert: listOf(endpoint),
    default: '',
    help: "The client URLs of etcd's members, separated by commas.",
  },
  etcd_prefix: {
    convert: text,
    default: '/supvisors/',
    help: "What this cluster's keys begin with. Each cluster on one etcd needs its own.",
  },
  etcd_lease: {
    convert: between(3, 3600, integer),
    default: '6',
    help: 'Seconds until a silent instance is dead, from 3 to 3600.',
  },
  etcd_username: {
    convert: text,
    example: 'supervisor',
    help: 'An etcd user who may read and write under the prefix.',
  },
  etcd_password: { convert: text, example: '%(ENV_ETCD_PASSWORD)s', help: "That user's password." },
  etcd_cafile: {
    convert: text,
    example: '/etc/etcd/ca.pem',
    help: "PEM file of the authority that signed etcd's certificates. The daemon's user must be able to read all three.",
  },
  etcd_certfile: { convert: text, example: '/etc/etcd/client.pem', help: 'PEM file of the client certificate.' },
  etcd_keyfile: {
    convert: text,
    example: '/etc/etcd/client-key.pem',
    help: "PEM file of the client certificate's key.",
  },
  peer_password: {
    convert: text,
    example: '%(ENV_PEER_PASSWORD)s',
    help: "The other instances' HTTP password, where this one's password is a {SHA} hash.",
  },
  peer_cafile: {
    convert: text,
    example: '/etc/supervisor/ca.pem',
    help: "PEM file of the authority that signed the other instances' certificates.",
  },
  logfile: { convert: text, default: 'AUTO', help: "A file for the cluster's messages. AUTO is the daemon's log." },
  logfile_maxbytes: { convert: byteSize, default: '50MB', help: 'The size at which that file is rotated.' },
  logfile_backups: { convert: between(0, 10_000, integer), default: '10', help: 'How many rotated files are kept.' },
  loglevel: { convert: word(LOG_LEVELS), default: 'info', help: 'The least severe level written to that file.' },
  event_link: {
    convert: word(['NONE', 'WS', 'ZMQ']),
    default: 'NONE',
    help: 'How events are published: WS for WebSocket, or ZMQ for ZeroMQ.',
  },
  event_port: {
    convert: portNumber,
    example: '9002',
    help: 'The port of the events. By default the port of [inet_http_server] plus one; without that, it is needed.',
  },
  event_host: {
    convert: text,
    example: '127.0.0.1',
    help: 'Their interface, or * for all. By default that of [inet_http_server], or else 127.0.0.1.',
  },
  stats_enabled: {
    convert: statisticsKinds,
    default: 'ALL',
    help: "Which of this instance's statistics become events: OFF, HOST, PROCESS or ALL.",
  },
  stats_collecting_period: {
    convert: statisticsPeriod,
    default: '5',
    help: 'The least seconds between two readings of this instance.',
  },
  stats_periods: {
    convert: statisticsPeriods,
    default: '10',
    help: "Up to three spans, in seconds, that this instance's events are averaged over.",
  },
});
