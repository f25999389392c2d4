import type { ConfigRequest } from '../../lib/config/load';
import { FlagError, parseFlags, type FlagTable, type FlagValues } from '../flags';

/** Each of these overrides the [supervisord] key of the same name. */
const KEY_FLAGS = {
  nodaemon: { short: 'n', help: 'Stay in the foreground' },
  silent: { short: 's', help: 'In the foreground, do not copy the activity log to stdout' },
  user: { short: 'u', value: 'USER', help: 'Become this user, given by name or id' },
  umask: { short: 'm', value: 'OCTAL', help: 'The umask to take in the background' },
  directory: { short: 'd', value: 'DIR', help: 'The directory to change to in the background' },
  logfile: { short: 'l', value: 'FILE', help: 'The activity log' },
  'logfile-maxbytes': { short: 'y', value: 'SIZE', help: 'Rotate the activity log at this size' },
  'logfile-backups': { short: 'z', value: 'N', help: 'How many rotated activity logs to keep' },
  loglevel: { short: 'e', value: 'LEVEL', help: 'critical, error, warn, info, debug, trace or blather' },
  pidfile: { short: 'j', value: 'FILE', help: "Where to write the daemon's process id" },
  identifier: { short: 'i', value: 'NAME', help: 'The name of this daemon in RPC and events' },
  childlogdir: { short: 'q', value: 'DIR', help: 'The directory of AUTO logs' },
  nocleanup: { short: 'k', help: 'Keep the AUTO logs of earlier runs' },
  minfds: { short: 'a', value: 'N', help: 'Refuse to start unless this many files can be open' },
  minprocs: { value: 'N', help: 'Refuse to start unless this many processes can run' },
  'strip-ansi': { short: 't', help: "Remove colour codes from programs' logs" },
} as const satisfies FlagTable;

export const FLAGS = {
  configuration: { short: 'c', value: 'FILE', help: 'The config file. Without it, the usual places are searched' },
  ...KEY_FLAGS,
  daemonize: { help: 'Go into the background, whatever the config says' },
  check: { help: 'List every problem of the config and start nothing; exit 0 or 2' },
  'print-config': { help: 'Print the effective settings as JSON, with secrets masked, and start nothing' },
  launch: { value: 'NAME', repeats: true, help: 'Start this program, whatever its autostart' },
  nolaunch: { value: 'NAME', repeats: true, help: 'Do not start this program' },
  exclude: { value: 'NAME', repeats: true, help: 'Leave this program out' },
  include: { value: 'NAME', repeats: true, help: 'Keep this program in spite of exclude=true' },
  autoreload: { value: 'NAME', repeats: true, help: 'Restart this program, and no other, when its files change' },
  noreload: { help: 'Restart no program when its files change' },
  template: { help: 'Render the config and its includes with nunjucks first' },
  settings: { value: 'FILE', help: 'A JSON file that templates see as `settings`' },
  'project-dir': { value: 'DIR', help: 'PROJECT_DIR in templates, and where to look for supervisord.conf' },
  'profile-options': { value: 'LIST', help: 'Print a CPU profile at exit: any of cumulative, calls and callers' },
  version: { short: 'v', help: 'Print the version of Supervisor that this stands in for' },
  help: { short: 'h', help: 'Print this text' },
} as const satisfies FlagTable;

export type Flags = FlagValues<typeof FLAGS>;

export function parseCommandLine(argv: readonly string[]): Flags {
  const { flags, operands } = parseFlags(FLAGS, argv);
  if (operands.length > 0) throw new FlagError(`positional arguments are not supported: ${operands.join(' ')}`);
  return flags;
}

export function configRequest(flags: Flags, argv: readonly string[], cwd = process.cwd()): ConfigRequest {
  const overrides = new Map<string, string>();
  for (const name of Object.keys(KEY_FLAGS) as (keyof typeof KEY_FLAGS)[]) {
    if (flags[name] !== undefined) overrides.set(name.replaceAll('-', '_'), String(flags[name]));
  }
  if (flags.daemonize) overrides.set('nodaemon', 'false');
  const { launch, nolaunch, exclude, include, autoreload, noreload, template } = flags;
  return {
    ...{ launch, nolaunch, exclude, include, autoreload, noreload, template, overrides },
    file: flags.configuration,
    cwd,
    projectDir: flags['project-dir'],
    settingsFile: flags.settings,
    supervisorOptions: argv
      .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
      .join(' '),
  };
}
