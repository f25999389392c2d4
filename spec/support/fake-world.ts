import { EventBus } from '../../lib/events/event-bus';
import { ManagedProcess } from '../../lib/process/managed-process';

export const TERM = 15;
export const KILL = 9;

const DEFAULTS = {
  name: 'a',
  groupName: 'a',
  command: 'program',
  environment: new Map(),
  limits: {},
  autorestart: 'unexpected',
  startsecs: 1,
  startretries: 3,
  exitcodes: [0],
  stopsignal: TERM,
  stopwaitsecs: 10,
};

function fakeClock() {
  const timers = new Set();
  let now = 0;
  return {
    timers,
    wallOffset: 1e12,
    now: () => now,
    wallTime() {
      return now + this.wallOffset;
    },
    at(deadline, callback) {
      const timer = { deadline, callback };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    advance(milliseconds) {
      const end = now + milliseconds;
      for (;;) {
        const [due] = [...timers].filter(({ deadline }) => deadline <= end).sort((a, b) => a.deadline - b.deadline);
        if (!due) break;
        timers.delete(due);
        now = Math.max(now, due.deadline);
        due.callback();
      }
      now = end;
    },
  };
}

/** The real state machine and its driver, over a clock and an operating system that the spec moves by hand. */
export function fakeWorld(settings = {}, hooks = []) {
  const clock = fakeClock();
  const world = { clock, lines: [], states: [], signals: [], spawnTimes: [], children: new Map(), queued: new Set() };
  const log = { wants: () => true, write: (level, message) => world.lines.push(`${level} ${message}`) };
  const child = {
    spawn(_, onExit) {
      if (world.spawnError) throw new Error(world.spawnError);
      const pid = 100 + world.spawnTimes.push(clock.now());
      world.children.set(pid, onExit);
      return pid;
    },
    signal(pid, signal) {
      if (world.signalError) throw new Error(world.signalError);
      world.signals.push({ pid, signal, alive: world.children.has(Math.abs(pid)) });
    },
    groupRemains: () => Boolean(world.groupRemains),
    whenGroupEnds(_, callback) {
      world.endGroup = callback;
      return () => (world.endGroup = undefined);
    },
    closePipes: () => undefined,
  };
  const spawnQueue = {
    add: (spawn) => (world.holdSpawns ? world.queued.add(spawn) : spawn()),
    remove: (spawn) => world.queued.delete(spawn),
  };
  world.context = {
    settings: {},
    clock,
    log,
    events: new EventBus(log, clock),
    hooks,
    spawnQueue,
    shuttingDown: false,
  };
  world.context.events.subscribe((event) => world.states.push(event.to));
  world.process = new ManagedProcess({ ...DEFAULTS, ...settings }, child, world.context);
  world.exit = (code) => {
    for (const [pid, onExit] of [...world.children]) {
      world.children.delete(pid);
      onExit(code < 0 ? { kind: 'signalled', signal: -code, coreDumped: false } : { kind: 'exited', code });
    }
  };
  return world;
}
