import type { ProcessSettings } from '../../lib/config/settings';
import { EventBus } from '../../lib/events/event-bus';
import type { ProcessState } from '../../lib/events/events';
import type { Logger } from '../../lib/logs/logger';
import type { Child, OnExit } from '../../lib/process/child';
import type { ProcessContext } from '../../lib/process/context';
import type { ProcessHooks } from '../../lib/process/hooks';
import { ManagedProcess } from '../../lib/process/managed-process';

export const TERM = 15;
export const KILL = 9;

const DEFAULTS: Partial<ProcessSettings> = {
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

/** What a spec may set to make the operating system behave differently, and the callback that ends a process group. */
interface Switches {
  spawnError?: string;
  signalError?: string;
  groupRemains?: boolean;
  holdSpawns?: boolean;
  endGroup?: () => void;
}

function fakeClock() {
  const timers = new Set<{ deadline: number; callback: () => void }>();
  let now = 0;
  return {
    timers,
    wallOffset: 1e12,
    now: () => now,
    wallTime() {
      return now + this.wallOffset;
    },
    at(deadline: number, callback: () => void) {
      const timer = { deadline, callback };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    advance(milliseconds: number) {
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
export function fakeWorld(settings: Partial<ProcessSettings> = {}, hooks: ProcessHooks[] = []) {
  const clock = fakeClock();
  const observed = {
    lines: [] as string[],
    states: [] as ProcessState[],
    signals: [] as { pid: number; signal: number; alive: boolean }[],
    spawnTimes: [] as number[],
    children: new Map<number, OnExit>(),
    queued: new Set<() => void>(),
  };
  const world: typeof observed & Switches = observed;
  const log: Logger = { wants: () => true, write: (level, message) => world.lines.push(`${level} ${message}`) };
  const child: Partial<Child> = {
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
  const spawnQueue: ProcessContext['spawnQueue'] = {
    add: (spawn) => (world.holdSpawns ? world.queued.add(spawn) : spawn()),
    remove: (spawn) => world.queued.delete(spawn),
  };
  const events = new EventBus(log, clock);
  events.subscribe((event) => {
    if (event.type === 'state') world.states.push(event.to);
  });
  const context: Partial<ProcessContext> = {
    ...{ clock, log, events, hooks, spawnQueue },
    settings: {} as ProcessContext['settings'],
    shuttingDown: false,
  };
  return Object.assign(world, {
    clock,
    context,
    process: new ManagedProcess(
      { ...DEFAULTS, ...settings } as ProcessSettings,
      child as Child,
      context as ProcessContext,
    ),
    exit(code: number) {
      for (const [pid, onExit] of [...world.children]) {
        world.children.delete(pid);
        onExit(code < 0 ? { kind: 'signalled', signal: -code, coreDumped: false } : { kind: 'exited', code });
      }
    },
  });
}
