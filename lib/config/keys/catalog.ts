// Every kind of section with its keys: for finding misspellings, and for the sample and the reference.
import { CLIENT_KEYS } from './client';
import { CLUSTER_KEYS } from './cluster';
import { DAEMON_KEYS } from './daemon';
import { FASTCGI_KEYS, GROUP_KEYS, LISTENER_KEYS } from './groups';
import { INCLUDE_KEYS } from './include';
import type { KeyTable } from './key';
import { CLUSTER_INTERFACE_KEYS, CTL_PLUGIN_KEYS, RPC_INTERFACE_KEYS } from './plugins';
import { PROGRAM_KEYS } from './program';
import { INET_SERVER_KEYS, UNIX_SERVER_KEYS } from './servers';

export interface SectionKind {
  /** The whole header or, if it ends in a colon, what comes before a name. */
  readonly header: string;
  readonly help: string;
  readonly keys: KeyTable;
  /** Which keys it takes beside its own. */
  readonly others?: 'program' | 'any';
}

export const SECTION_KINDS: readonly SectionKind[] = [
  { header: 'supervisord', keys: DAEMON_KEYS, help: 'The daemon itself. Required.' },
  { header: 'unix_http_server', keys: UNIX_SERVER_KEYS, help: 'Control of the daemon through a unix socket.' },
  { header: 'inet_http_server', keys: INET_SERVER_KEYS, help: 'Control of the daemon through a TCP port.' },
  { header: 'rpcinterface:', keys: RPC_INTERFACE_KEYS, others: 'any', help: 'A namespace of RPC methods.' },
  // The factory makes it this kind, whatever its name. The cluster feature reads it, and warns of unknown keys.
  {
    header: 'rpcinterface:supvisors',
    keys: { ...CLUSTER_INTERFACE_KEYS, ...CLUSTER_KEYS },
    others: 'any',
    help: 'Makes the daemon an instance of a cluster. A change takes a reload.',
  },
  { header: 'supervisorctl', keys: CLIENT_KEYS, help: 'How supervisorctl reaches the daemon.' },
  { header: 'ctlplugin:', keys: CTL_PLUGIN_KEYS, others: 'any', help: 'More actions for supervisorctl.' },
  { header: 'program:', keys: PROGRAM_KEYS, help: 'A program to keep running.' },
  { header: 'group:', keys: GROUP_KEYS, help: 'Programs to control together, as GROUP:*.' },
  { header: 'eventlistener:', keys: LISTENER_KEYS, others: 'program', help: 'A program that is sent events.' },
  {
    header: 'fcgi-program:',
    keys: FASTCGI_KEYS,
    others: 'program',
    help: 'A program that is given a socket as stdin.',
  },
  { header: 'include', keys: INCLUDE_KEYS, help: 'Other files to merge into this one.' },
];

export function kindOf(name: string): SectionKind | undefined {
  const header = name === 'program-default' ? 'program:' : name;
  // Supervisor treats any header that begins with `unix_http_server` or `inet_http_server` as a server.
  return SECTION_KINDS.find((kind) =>
    /:|_server$/.test(kind.header) ? header.startsWith(kind.header) : header === kind.header,
  );
}
