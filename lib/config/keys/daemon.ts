import { resolve } from 'node:path';
import { repr } from '../syntax/repr';
import { AUTO_SOCKET_KEYS } from './client';
import { added, type KeyTable } from './key';
import { absolutePath, existingDirectory, inExistingDirectory } from './paths';
import { user } from './system-values';
import { boolean, byteSize, integer, octal, oneOf, optional, saying, text } from './values';

const filePath = (path: string, cwd: string) => resolve(cwd, inExistingDirectory(path, cwd));
const logLevel = oneOf('critical', 'error', 'warn', 'info', 'debug', 'trace', 'blather');

export const DAEMON_KEYS = {
  logfile: {
    convert: (path, cwd) => (path === 'syslog' ? path : filePath(path, cwd)),
    default: 'supervisord.log',
    help: 'The activity log: a path, or syslog.',
  },
  logfile_maxbytes: {
    convert: byteSize,
    default: '50MB',
    help: 'Rotate the activity log at this size, in bytes, KB, MB or GB. 0 never rotates.',
  },
  logfile_backups: { convert: integer, default: '10', help: 'How many rotated activity logs to keep.' },
  loglevel: {
    convert: saying(logLevel, (level) => `bad logging level name ${repr(level)}`),
    default: 'info',
    help: 'How much to log: critical, error, warn, info, debug, trace or blather.',
  },
  pidfile: { convert: filePath, default: 'supervisord.pid', help: "Where to write the daemon's process id." },
  nodaemon: { convert: boolean, default: 'false', help: 'Stay in the foreground.' },
  silent: { convert: boolean, default: 'false', help: 'In the foreground, do not copy the activity log to stdout.' },
  minfds: { convert: integer, default: '1024', help: 'Refuse to start unless this many files can be open.' },
  minprocs: { convert: integer, default: '200', help: 'Refuse to start unless this many processes can run.' },
  umask: { convert: octal, default: '022', help: 'The umask to take, in octal, on going into the background.' },
  user: { convert: user, example: 'nobody', help: 'Become this user, by name or id, after starting as root.' },
  identifier: { convert: text, default: 'supervisor', help: 'The name by which this daemon shows in RPC and events.' },
  directory: {
    convert: existingDirectory,
    example: '/',
    help: 'The directory to change to on going into the background.',
  },
  nocleanup: { convert: boolean, default: 'false', help: 'Keep the AUTO logs of earlier runs.' },
  childlogdir: {
    convert: existingDirectory,
    example: '/var/log/supervisor',
    help: 'The directory of AUTO logs. If unset, the temporary directory.',
  },
  strip_ansi: { convert: boolean, default: 'false', help: "Remove colour codes and the like from programs' logs." },
  environment: { convert: text, example: 'LANG="C.UTF-8",TZ="UTC"', help: 'Variables to give to every program.' },
  ...added({
    log_format: { convert: oneOf('text', 'json'), default: 'text', help: 'The activity log as text or json.' },
    logfile_compress: {
      convert: boolean,
      default: 'false',
      help: 'Gzip rotated activity logs. Also the default for programs.',
    },
    multicall_wrap: {
      convert: boolean,
      default: 'false',
      help: "Wrap each result of system.multicall in an array, as Python's MultiCall expects.",
    },
    statedir: {
      convert: optional(absolutePath),
      example: '/var/lib/supervisor',
      help: 'A directory for what must outlast the daemon, such as the effects of scale and disable.',
    },
    adopt: {
      convert: boolean,
      default: 'false',
      help: 'Take over the programs that an earlier daemon left running. Needs statedir.',
    },
    kill_orphans: {
      convert: boolean,
      default: 'false',
      help: 'Have programs killed if the daemon dies. Not together with adopt.',
    },
    parallel_stop: {
      convert: boolean,
      default: 'false',
      help: 'In a shutdown or reload, stop groups of equal priority together. Dependents still go first.',
    },
    collect_stats: { convert: boolean, default: 'false', help: 'Sample CPU and memory even while nobody is looking.' },
  }),
  ...AUTO_SOCKET_KEYS,
} satisfies KeyTable;
