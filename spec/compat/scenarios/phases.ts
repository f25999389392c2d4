// A daemon with a process in every phase, each named after its phase, and with state in every feature that keeps any.
import type { ProcessInfo } from '../../../rpc/client/types';
import { COUNTER } from '../../support/counter';
import { isRoot, program, section, type Daemon, type Keys } from '../../support/daemon';
import type { Scratch } from '../../support/scratch';
import { until } from '../../support/until';

/** Root without the right to signal other users' processes, which is how a process comes to be UNKNOWN. */
export const WITHOUT_KILL = isRoot ? ['setpriv', '--bounding-set=-kill', '--inh-caps=-kill'] : [];

export const UNREAD_INPUT = 100_000;

const AWAIT_GO = 'until [ -e @DIR@/go ]; do sleep 0.05; done';
const shell = (script: string) => `sh -c '${script}'`;
const logged = (name: string) => ({ stdout_logfile: `@DIR@/${name}.log` });

/** Takes its first event, and answers only once there is a file named go. */
const LISTENER = `while echo READY; read -r header; do
  echo "$header $(head -c "\${header##*len:}" | tr '\\n' ' ')" >> @DIR@/events
  ${AWAIT_GO}; printf 'RESULT 2\\nOK'
done`;

/** `seconds` is how long each timed phase lasts. */
function phaseSections(seconds: number): string[] {
  // Signal 0 sends nothing, so only the SIGKILL at the deadline ends these.
  const deaf = { stopsignal: 0, stopwaitsecs: seconds };
  const readyLine = { ready_check: 'log:ready', ready_timeout: 600 };
  const failsOnce = (name: string) =>
    shell(`mkdir @DIR@/${name}.once 2>/dev/null && exit 3; echo ready; exec sleep 600`);
  const leavesChild = shell('(trap "" TERM; echo ready; exec sleep 600) & exec sleep 600');
  return [
    program('stopped', 'sleep 600', { autostart: false }),
    program('preparing', 'sleep 600', { depends_on: 'probing' }),
    program('probing', shell(`${AWAIT_GO}; echo ready; exec sleep 600`), readyLine),
    program('abandoning', 'sleep 600', { ...deaf, ...readyLine, ready_timeout: 0.01, startretries: 0 }),
    program('starting', 'sleep 600', { startsecs: seconds }),
    program('running', COUNTER, logged('running')),
    program('backoff', failsOnce('backoff'), { ...readyLine, restartpause: seconds }),
    program('draining'),
    program('stopping', 'sleep 600', { ...deaf, depends_on: 'draining' }),
    program('lingering', leavesChild, { killasgroup: true, stopwaitsecs: seconds, ...logged('lingering') }),
    program('exited', shell('exit 7'), { autorestart: false }),
    program('pausing', failsOnce('pausing'), { restartpause: seconds }),
    program('fatal', '/no/such/file', { startretries: 0 }),
    ...(isRoot ? [program('unknown', 'sleep 600', { user: 'nobody' })] : []),
    // Phases with more to them: a stop that is half of a restart, and a start that nobody asked for.
    program('restarting', 'sleep 600', { ...deaf, autoreload: true, directory: '@DIR@/watched' }),
    program('respawning', 'sleep 600', { depends_on: 'needed', autorestart: true }),
    program('needed'),
  ];
}

function featureSections(): string[] {
  const numbered = { numprocs: 2, process_name: '%(program_name)s_%(process_num)d' };
  const listener: Keys = { startsecs: 0, events: 'REMOTE_COMMUNICATION' };
  const reader = shell(`printf half; ${AWAIT_GO}; head -c ${UNREAD_INPUT} | wc -c; exec sleep 600`);
  const capturer = shell(
    `printf "<!--XSUPERVISOR:BEGIN-->first "; ${AWAIT_GO}; printf "second<!--XSUPERVISOR:END-->"; exec sleep 600`,
  );
  return [
    section('eventlistener:busy', {
      ...listener,
      command: 'sh @DIR@/listener',
      events: 'REMOTE_COMMUNICATION,PROCESS_COMMUNICATION',
    }),
    section('eventlistener:broken', { ...listener, command: shell('echo nonsense; exec sleep 600'), buffer_size: 2 }),
    section('fcgi-program:fastcgi', { ...numbered, command: 'sleep 600', socket: 'unix://@DIR@/fcgi', startsecs: 0 }),
    program('reader', reader, { log_prefix: '>', ...logged('reader') }),
    program('capturer', capturer, { stdout_capture_maxbytes: '1KB' }),
    program('scaled', 'sleep 600', numbered),
    program('disabled'),
  ];
}

/** Writes the files that the programs need, and gives their sections. */
export function prepareEveryPhase(files: Scratch, seconds: number): string[] {
  files.write('listener', LISTENER);
  files.write('watched/file', '');
  return [...phaseSections(seconds), ...featureSections()];
}

export async function applyOverrides(daemon: Daemon): Promise<void> {
  await daemon.call('extended.scale', 'scaled', 3);
  await daemon.call('extended.disable', 'scaled:scaled_1');
  await daemon.call('extended.disable', 'disabled');
}

async function fillFeatures(daemon: Daemon): Promise<void> {
  await applyOverrides(daemon);
  await daemon.logged('broken: has entered the UNKNOWN state');
  for (const data of ['one', 'two', 'three']) await daemon.call('sendRemoteCommEvent', 'note', data);
  await daemon.logged('one', 'events');
  await daemon.call('sendProcessStdin', 'reader', 'x'.repeat(UNREAD_INPUT));
}

/** Takes a daemon that has just started with `prepareEveryPhase` there, and gives what it then reports. */
export async function enterEveryPhase(daemon: Daemon): Promise<ProcessInfo[]> {
  const stop = (name: string) => daemon.call('stopProcess', name, false);
  await fillFeatures(daemon);

  await daemon.reaches('stopping', 'RUNNING');
  await stop('stopping');
  await stop('draining');

  await daemon.logged('ready', 'lingering.log');
  await stop('lingering');
  await until(async () => (await daemon.info('lingering')).pid === 0, 'the leader of lingering to end');

  const { pid } = await daemon.reaches('respawning', 'RUNNING');
  await daemon.call('stopProcess', 'needed');
  process.kill(pid, 'SIGKILL');
  await daemon.reaches('respawning', 'STARTING');

  if (isRoot) await stop('unknown').catch(() => daemon.reaches('unknown', 'UNKNOWN'));

  // The watcher starts some time after the daemon, and waits for changes to settle.
  let nextChange = 0;
  await until(async () => {
    if ((await daemon.info('restarting')).statename === 'STOPPING') return true;
    if (performance.now() < nextChange) return false;
    nextChange = performance.now() + 1000;
    daemon.write('watched/file', String(nextChange));
    return false;
  }, 'autoreload to restart its program');

  await daemon.logged('giving up on this start of abandoning');
  await daemon.reaches('backoff', 'BACKOFF');
  await daemon.reaches('pausing', 'EXITED');
  await daemon.reaches('exited', 'EXITED');
  return daemon.call('getAllProcessInfo');
}
