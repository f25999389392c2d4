import { UNLIMITED, type Limit } from '../../os/limits';
import { signalName } from '../../os/signals';
import { isSecretName } from '../secrets';
import type { Check, HookSettings, OutputSettings, ProcessSettings } from '../settings';
import {
  freeText,
  hostAndPort,
  key,
  list,
  octal,
  size,
  socketAddress,
  socketMode,
  socketOwner,
  type Spelling,
  type SpellingTable,
} from './values';

const AUTORESTART = { always: 'true', never: 'false', unexpected: 'unexpected' };
/** The limits that are not in bytes. */
const COUNTED = new Set(['cpu', 'nproc', 'nofile']);

function checkText(check: Check): string {
  switch (check.kind) {
    case 'http':
      return check.url;
    case 'tcp':
      return `tcp://${hostAndPort(check)}`;
    case 'log':
      return `log:${check.pattern}`;
    case 'notify':
      return 'notify';
    case 'command':
      return check.command;
  }
}

function limitText(resource: string, { soft, hard }: Limit): string {
  const amount = (value: number) => (value === UNLIMITED ? 'unlimited' : COUNTED.has(resource) ? value : size(value));
  return (soft === hard ? [soft] : [soft, hard]).map(amount).join(':');
}

const output =
  (channel: string) =>
  ({ logfile, maxbytes, backups, captureMaxbytes, eventsEnabled, syslog }: OutputSettings): Spelling => ({
    [`${channel}_logfile`]: logfile.kind === 'file' ? logfile.path : logfile.kind.toUpperCase(),
    [`${channel}_logfile_maxbytes`]: size(maxbytes),
    [`${channel}_logfile_backups`]: backups,
    [`${channel}_capture_maxbytes`]: size(captureMaxbytes),
    [`${channel}_events_enabled`]: eventsEnabled,
    [`${channel}_syslog`]: syslog,
  });

const hook =
  (name: string) =>
  (settings: HookSettings | undefined): Spelling => ({
    [name]: freeText(settings?.command),
    [`${name}_timeout`]: settings?.timeout,
  });

export const PROCESS_SPELLING: SpellingTable<ProcessSettings> = {
  command: (command) => ({ command: freeText(command) }),
  name: key('process_name'),
  // These two come from the headers of sections.
  groupName: key('group'),
  programName: key('program'),
  processNum: key('numprocs_start'),
  priority: key('priority'),
  autostart: key('autostart'),
  autorestart: (when) => ({ autorestart: AUTORESTART[when] }),
  startsecs: key('startsecs'),
  startretries: key('startretries'),
  exitcodes: (codes) => ({ exitcodes: codes.join(',') }),
  stopsignal: (signal) => ({ stopsignal: signalName(signal).replace(/^(SIG|signal )/, '') }),
  stopwaitsecs: key('stopwaitsecs'),
  stopasgroup: key('stopasgroup'),
  killasgroup: key('killasgroup'),
  user: (user) => ({ user: user?.name }),
  directory: key('directory'),
  umask: (umask) => ({ umask: octal(umask, 3) }),
  environment: (variables) =>
    Object.fromEntries(
      [...variables].map(([name, text]) => [`environment.${name}`, { text, isSecret: isSecretName(name) }]),
    ),
  serverurl: (url) => ({ serverurl: freeText(url) }),
  redirectStderr: key('redirect_stderr'),
  stdout: output('stdout'),
  stderr: output('stderr'),

  dependsOn: (names) => ({ depends_on: list(names) }),
  oneshot: key('oneshot'),
  cron: key('cron'),
  ready: (ready) => ({ ready_check: freeText(ready && checkText(ready.check)), ready_timeout: ready?.timeout }),
  liveness: (liveness) => ({
    liveness_check_script: freeText(liveness && checkText(liveness.check)),
    liveness_check_initial_delay: liveness?.initialDelay,
    liveness_check_period: liveness?.period,
    liveness_check_timeout: liveness?.timeout,
    liveness_check_failure_threshold: liveness?.failureThreshold,
    liveness_check_failure_action: liveness?.failureAction,
  }),
  maxMemory: (bytes) => ({ max_memory: size(bytes) }),
  limits: (limits) =>
    Object.fromEntries(
      Object.entries(limits).map(([resource, limit]) => [`rlimit_${resource}`, limitText(resource, limit)]),
    ),
  restartPause: (pause) => ({
    restartpause: pause?.initial,
    restartpause_factor: pause?.factor,
    restartpause_max: pause?.max,
    restartpause_window: pause?.window,
  }),
  essential: key('essential'),
  preStartHook: hook('pre_start_hook'),
  preStopHook: hook('pre_stop_hook'),
  postStopHook: hook('post_stop_hook'),
  envFiles: (paths) => ({ envFiles: list(paths) }),
  loginEnv: key('login_env'),
  stdinFile: key('stdin_file'),
  logPrefix: (prefix) => ({ log_prefix: freeText(prefix) }),
  logTimestamps: key('log_timestamps'),
  logfileCompress: key('logfile_compress'),
  autoreload: (autoreload) => ({
    autoreload: autoreload !== undefined,
    autoreload_patterns: list(autoreload?.patterns),
    autoreload_ignore_patterns: list(autoreload?.ignorePatterns),
  }),
  notify: (notify) => ({ watchdogsecs: notify?.watchdog }),
  listen: (listen) => {
    const file = listen?.addresses.find(({ kind }) => kind === 'unix');
    return {
      listen: list(listen?.addresses.map(socketAddress)),
      listen_owner: file && socketOwner(file),
      listen_mode: file && socketMode(file),
      listen_backlog: listen?.backlog,
    };
  },
};
