// What a set of runs has exercised. One that never took effect is a fault of the simulation.
import type { ChangeReport } from '../../rpc/contract/schemas/changes';
import { SIGKILL } from './machine/kernel';
import type { Observer, World } from './world';

const LOG_LINES = {
  adoption: /^adopted: /,
  'adoption refused': /of the last daemon: /,
  autoreload: /^restarting .* has changed$/,
  'essential program ended': /is essential, and has ended/,
  'fail hooks': /_hook failed: exit status/,
  'hook timed out': /_hook failed: timed out/,
  'liveness restart': /^restarting .*: it is not healthy/,
  'liveness stop': /^stopping .*: it is not healthy/,
  watchdog: /no WATCHDOG=1/,
  max_memory: /over max_memory/,
  ready_timeout: /ready_check did not pass/,
  'FastCGI socket': /^Creating socket/,
  'held socket': /^listening on/,
  'socket made again': /has been made again/,
  'reload refused': /^not restarting, the config is broken/,
  SIGHUP: /^received SIGHUP/,
  SIGTERM: /^received SIGTERM/,
};
const LOG_PATTERNS = Object.entries(LOG_LINES);

const METHODS = [
  ...['start', 'stop'].flatMap((verb) => [`${verb}Process`, `${verb}ProcessGroup`, `${verb}AllProcesses`]),
  ...['reloadConfig', 'addProcessGroup', 'removeProcessGroup', 'restart', 'shutdown'],
].map((name) => `supervisor.${name}`);

export const EXPECTED_COUNTS = [
  ...METHODS,
  ...['start', 'restart', 'stop'].flatMap((verb) => [`supvisors.${verb}_application`, `supvisors.${verb}_process`]),
  'supvisors.update_numprocs',
  ...['scale', 'disable', 'enable', 'plan', 'upgrade', 'shutdownAndKeep'].map((name) => `extended.${name}`),
  ...['done', 'failed', 'rolled back', 'cancelled'].map((state) => `extended.apply ${state}`),
  ...['done', 'failed', 'cancelled'].map((state) => `extended.restartRolling ${state}`),
  ...['update', 'start', 'stop', 'restart'].map((name) => `extended.${name} done`),
  ...['stock update', 'stock restart', 'client went away'],
  ...['calls overlapped', 'broken config refused', 'overrides not saved', 'fill the disk', 'fail forks'],
  ...['crash', 'hang', 'leak memory', 'stop signal ignored', 'scheduled run', 'listener handled an event'],
  ...['daemon exited', 'daemon killed', 'daemon upgraded', 'daemon left its children', 'parallel_stop'],
  ...['service', 'job', 'listener', 'pre_start', 'pre_stop', 'post_stop', 'ready', 'liveness'].map(
    (role) => `spawned ${role}`,
  ),
  'a changed job ran before its dependent',
  ...Object.keys(LOG_LINES),
];

/** The end of a run is left out, since it would stand in for steps that never take effect. */
export function counting(world: World): Observer {
  const { count } = world;
  return {
    logged(_, message) {
      for (const [what, pattern] of LOG_PATTERNS) if (pattern.test(message)) count(what);
    },

    answered({ method, result, fault, overlaps }) {
      const state = method.startsWith('extended.') ? (result as Partial<ChangeReport> | undefined)?.state : undefined;
      if (fault === undefined) count(state ? `${method} ${state}` : method);
      else if (fault.startsWith('CANT_REREAD')) count('broken config refused');
      else if (fault.includes('cannot save the overrides')) count('overrides not saved');
      if (overlaps.length > 0) count('calls overlapped');
    },

    spawned({ role, name, isProgram }) {
      count(`spawned ${role}`);
      if (isProgram && world.processNamed(name)?.settings.cron !== undefined) count('scheduled run');
    },

    signalled: ({ isProgram }, signal) => isProgram && signal === SIGKILL && count('stop signal ignored'),

    daemonEnded({ supervisor }, how) {
      if (supervisor) count(`daemon ${how}`);
      if (how === 'exited' && supervisor?.settings.parallelStop) count('parallel_stop');
    },
  };
}
