// The keys of a program that Supervisor does not have.
import { RESOURCES, type Resource } from '../../os/limits';
import { check, command, livenessCheck, watchdogSeconds, wildcards } from './checks';
import type { KeyTable } from './key';
import { absolutePath } from './paths';
import { limit, owner } from './system-values';
import { atLeast, boolean, byteSize, decimal, integer, items, octal, oneOf, optional, text, words } from './values';

const period = atLeast(0.001, decimal);
const hook = optional(command);

export const RESOURCE_NAMES = Object.keys(RESOURCES) as Resource[];

const LIMITED: Record<Resource, [what: string, example: string]> = {
  cpu: ['seconds of CPU time', '3600'],
  fsize: ['the size of a file', '1GB'],
  data: ['the data segment', '1GB'],
  stack: ['the stack', '8MB'],
  core: ['a core dump', 'unlimited'],
  rss: ['resident memory, which Linux ignores', '1GB'],
  nproc: ["the user's processes", '512'],
  nofile: ['open files', '1024:4096'],
  memlock: ['locked memory', '64MB'],
  as: ['address space', '4GB'],
};

function limitKey(resource: Resource) {
  const [what, example] = LIMITED[resource];
  return { convert: optional(limit), example, help: `The limit on ${what}: soft, soft:hard or unlimited.` };
}

const LIMIT_KEYS = Object.fromEntries(RESOURCE_NAMES.map((name) => [`rlimit_${name}`, limitKey(name)])) as Record<
  `rlimit_${Resource}`,
  ReturnType<typeof limitKey>
>;

const hookTimeout = { convert: period, default: '30', help: 'Seconds after which that hook is killed.' };

export const LIFECYCLE_KEYS = {
  depends_on: {
    convert: words,
    unexpanded: true,
    example: 'database, migrate',
    help: 'Programs or groups that must be RUNNING first or, if oneshot, have finished.',
  },
  oneshot: {
    convert: boolean,
    default: 'false',
    help: 'A job: an expected exit is success however soon it comes. Makes autorestart default to false.',
  },
  cron: {
    convert: optional(text),
    example: '*/15 * * * *',
    help: 'Start on this schedule, of 5 fields or 6 with seconds first. Makes the defaults oneshot and no autostart.',
  },
  essential: {
    convert: boolean,
    default: 'false',
    help: 'When it ends for good, shut the daemon down and exit with its code.',
  },
  listen: {
    convert: text,
    unexpanded: true,
    example: 'unix:///run/%(program_name)s.sock',
    help: 'Sockets that the daemon holds, and passes by LISTEN_FDS: tcp://host:port or unix://path, separated by commas.',
  },
  listen_owner: {
    convert: optional(owner),
    example: 'nobody:nogroup',
    help: "The owner of those that are unix sockets: user or user:group. If unset, the program's user.",
  },
  listen_mode: { convert: octal, default: '0700', help: 'Their permissions, in octal.' },
  listen_backlog: {
    convert: optional(atLeast(1, integer)),
    example: '128',
    help: "How many connections may wait at each. If unset, the system's most.",
  },
  ready_check: {
    convert: optional(check),
    example: 'http://127.0.0.1:8000/health',
    help: 'Stay STARTING until this passes: an http(s):// or tcp:// address, log:REGEX, notify, or a command.',
  },
  ready_timeout: { convert: period, default: '60', help: 'Seconds within which ready_check must pass.' },
  watchdogsecs: {
    convert: optional(watchdogSeconds),
    example: '30',
    help: 'Restart it if it goes this many seconds without sending WATCHDOG=1 to NOTIFY_SOCKET.',
  },
  liveness_check_script: {
    convert: optional(livenessCheck),
    example: 'tcp://127.0.0.1:8000',
    help: 'Check this while it runs: an http(s):// or tcp:// address, or a command.',
  },
  liveness_check_initial_delay: { convert: decimal, default: '0', help: 'Seconds before the first liveness check.' },
  liveness_check_period: { convert: period, default: '10', help: 'Seconds between liveness checks.' },
  liveness_check_timeout: { convert: period, default: '10', help: 'Seconds after which a liveness check has failed.' },
  liveness_check_failure_threshold: {
    convert: atLeast(1, integer),
    default: '3',
    help: 'How many liveness checks in a row must fail.',
  },
  liveness_check_failure_action: {
    convert: oneOf('restart', 'stop'),
    default: 'restart',
    help: 'What to do then: restart or stop.',
  },
  max_memory: {
    convert: optional(atLeast(0, byteSize)),
    example: '500MB',
    help: 'Restart it when it and its descendants use more memory than this.',
  },
  ...LIMIT_KEYS,
  restartpause: { convert: optional(decimal), example: '0.5', help: 'Seconds to wait before an automatic restart.' },
  restartpause_factor: {
    convert: atLeast(1, decimal),
    default: '1',
    help: 'Multiply the pause by this after each restart, until a run is stable.',
  },
  restartpause_max: {
    convert: optional(decimal),
    example: '60',
    help: 'The longest pause, in seconds. If unset, 300, or restartpause if that is more.',
  },
  restartpause_window: {
    convert: optional(atLeast(1, decimal)),
    example: '5',
    help: 'Pause only after an exit within this many seconds of the one before, and otherwise restart at once.',
  },
  pre_start_hook: { convert: hook, example: 'mkdir -p /run/app', help: 'A command to run before each start.' },
  pre_start_hook_timeout: hookTimeout,
  pre_stop_hook: { convert: hook, example: '/srv/app/drain', help: 'A command to run before stopsignal is sent.' },
  pre_stop_hook_timeout: hookTimeout,
  post_stop_hook: { convert: hook, example: 'rm -f /run/app/lock', help: 'A command to run after it has ended.' },
  post_stop_hook_timeout: hookTimeout,
  envFiles: {
    convert: (value, cwd): readonly string[] => items(value).map((path) => absolutePath(path, cwd)),
    lowerCase: 'envfiles',
    example: '%(here)s/common.env, %(here)s/app.env',
    help: 'Files of KEY=value lines, read at each start. Later files win, and environment wins over all.',
  },
  login_env: { convert: boolean, default: 'false', help: 'Set HOME, USER and LOGNAME to those of user.' },
  stdin_file: { convert: optional(absolutePath), example: '/dev/null', help: 'A file to give it as stdin.' },
  log_prefix: {
    convert: optional((value) => /^(["'])(.*)\1$/s.exec(value)?.[2] ?? value),
    example: '"%(program_name)s | "',
    help: 'Text to put before each line of output. Quote it to keep spaces at its ends.',
  },
  log_timestamps: { convert: boolean, default: 'false', help: 'Put the time before each line of output.' },
  logfile_compress: {
    convert: boolean,
    example: 'true',
    help: 'Gzip its rotated logs. If unset, as in [supervisord].',
  },
  autoreload: { convert: boolean, default: 'false', help: 'Restart it when files under its directory change.' },
  autoreload_patterns: { convert: wildcards, default: '*', help: 'The file names that autoreload looks at.' },
  autoreload_ignore_patterns: {
    convert: wildcards,
    default: '.*, *~, *.log, *.log.*, *.pid, *.sock, *.pyc, __pycache__, node_modules',
    help: 'The names of files and directories that autoreload passes over.',
  },
  exclude: { convert: boolean, default: 'false', help: 'Leave this section out, as if it were not there.' },
} satisfies KeyTable;
