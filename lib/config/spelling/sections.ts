import { isSecretName } from '../secrets';
import type { Config, DaemonSettings, GroupSettings, PluginSettings, ServerSettings } from '../settings';
import {
  hostAndPort,
  key,
  list,
  octal,
  secret,
  size,
  socketAddress,
  socketMode,
  socketOwner,
  spell,
  type Spelling,
  type SpellingTable,
} from './values';

export type DaemonSections = Pick<Config, 'daemon' | 'servers' | 'rpcInterfaces'>;

/** The keys of the group itself, without those of its processes. */
export function spellGroup(group: GroupSettings): Spelling {
  const { priority } = group;
  switch (group.kind) {
    case 'programs':
      return { section: 'program', priority };
    case 'listeners':
      return {
        section: 'eventlistener',
        priority,
        events: list(group.events),
        buffer_size: group.bufferSize,
        event_length: group.eventLength,
        result_handler: group.resultHandler,
      };
    case 'fastcgi':
      return {
        section: 'fcgi-program',
        priority,
        socket: socketAddress(group.socket),
        socket_owner: socketOwner(group.socket),
        socket_mode: socketMode(group.socket),
        socket_backlog: group.backlog,
      };
  }
}

const DAEMON_SPELLING: SpellingTable<DaemonSettings> = {
  logfile: key('logfile'),
  logfileMaxbytes: (bytes) => ({ logfile_maxbytes: size(bytes) }),
  logfileBackups: key('logfile_backups'),
  loglevel: key('loglevel'),
  pidfile: key('pidfile'),
  umask: (umask) => ({ umask: octal(umask, 3) }),
  nodaemon: key('nodaemon'),
  silent: key('silent'),
  minfds: key('minfds'),
  minprocs: key('minprocs'),
  nocleanup: key('nocleanup'),
  childlogdir: key('childlogdir'),
  user: (user) => ({ user: user?.name }),
  directory: key('directory'),
  stripAnsi: key('strip_ansi'),
  identifier: key('identifier'),
  // It is part of each process's settings, and shows there.
  environment: () => ({}),
  multicallWrap: key('multicall_wrap'),
  logFormat: key('log_format'),
  logfileCompress: key('logfile_compress'),
  statedir: key('statedir'),
  adopt: key('adopt'),
  killOrphans: key('kill_orphans'),
  collectStats: key('collect_stats'),
  parallelStop: (isSet = false) => ({ parallel_stop: isSet }),
};

const SERVER_SPELLING: SpellingTable<ServerSettings> = {
  section: () => ({}),
  address: (address) =>
    address.kind === 'inet'
      ? { port: hostAndPort(address) }
      : { file: address.path, chmod: socketMode(address), chown: socketOwner(address) },
  credentials: (user) => ({ username: user?.username, password: secret(user?.password) }),
  readonlyCredentials: (user) => ({ readonly_username: user?.username, readonly_password: secret(user?.password) }),
  tls: (tls) => ({ ssl_certfile: tls?.certfile, ssl_keyfile: tls?.keyfile }),
  allowedHosts: (hosts) => ({ allowed_hosts: hosts.length > 0 ? list(hosts) : undefined }),
};

const INTERFACE_SPELLING: SpellingTable<PluginSettings> = {
  name: () => ({}),
  location: () => ({}),
  factory: key('supervisor.rpcinterface_factory'),
  options: (options) =>
    Object.fromEntries([...options].map(([name, text]) => [name, { text, isSecret: isSecretName(name) }])),
};

/** By the header of the section. */
export function spellDaemonSections({ daemon, servers, rpcInterfaces }: DaemonSections): Map<string, Spelling> {
  const sections = new Map([['supervisord', spell(DAEMON_SPELLING, daemon)]]);
  for (const server of servers) {
    // The server of auto_socket comes last, and may have the header of one that the config has too.
    const header = sections.has(server.section) ? `${server.section} (auto_socket)` : server.section;
    sections.set(header, spell(SERVER_SPELLING, server));
  }
  for (const plugin of rpcInterfaces) sections.set(`rpcinterface:${plugin.name}`, spell(INTERFACE_SPELLING, plugin));
  return sections;
}
