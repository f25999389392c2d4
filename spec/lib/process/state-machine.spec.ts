import fc from 'fast-check';
import { fakeWorld, KILL, TERM } from '../../support/fake-world';

function running(settings) {
  const world = fakeWorld(settings);
  world.process.start();
  world.clock.advance(5000);
  return world;
}

test('is RUNNING only once startsecs have passed', () => {
  const { process, clock } = fakeWorld({ startsecs: 2 });
  process.start();
  clock.advance(1999);
  expect(process.state).toBe('STARTING');
  clock.advance(1);
  expect(process.state).toBe('RUNNING');
  expect(clock.timers.size).toBe(0);
});

test('backs off one second longer each time, then gives up', () => {
  const world = fakeWorld();
  world.process.start();
  for (const wait of [1000, 2000, 3000, 4000]) {
    world.exit(0);
    world.clock.advance(wait);
  }
  expect(world.spawnTimes).toEqual([0, 1000, 3000, 6000]);
  expect(world.states.slice(-2)).toEqual(['BACKOFF', 'FATAL']);
});

test('replaces a long-lived program at once, and paces a crash loop to one spawn a second', () => {
  const world = running({ startsecs: 0 });
  world.exit(1);
  world.clock.advance(10);
  world.exit(1);
  world.clock.advance(5000);
  expect(world.spawnTimes).toEqual([0, 5000, 6000]);
});

test('a first quick exit is not paced, and a stop cancels a restart that is', () => {
  const world = fakeWorld({ startsecs: 0 });
  world.process.start();
  world.exit(1);
  expect(world.spawnTimes).toEqual([0, 0]);
  world.exit(1);
  world.process.stop();
  world.clock.advance(60_000);
  expect([world.process.state, world.spawnTimes.length]).toEqual(['STOPPED', 2]);
});

test.each([
  ['always', 0, true],
  ['never', 1, false],
  ['unexpected', 0, false],
  ['unexpected', 2, true],
  ['unexpected', -34, true],
])('autorestart %s after exit %d restarts: %s', (autorestart, code, restarts) => {
  const world = running({ autorestart });
  world.exit(code);
  expect(world.process.state).toBe(restarts ? 'STARTING' : 'EXITED');
});

test('steps of the wall clock move no deadline', () => {
  const { process, clock, signals } = running({ stopwaitsecs: 600 });
  process.stop();
  clock.wallOffset += 3_600_000;
  clock.advance(599_000);
  expect(signals.map(({ signal }) => signal)).toEqual([TERM]);
  clock.wallOffset -= 86_400_000;
  clock.advance(1000);
  expect(signals.map(({ signal }) => signal)).toEqual([TERM, KILL]);
});

test('with killasgroup, what outlives the leader gets the rest of stopwaitsecs and then SIGKILL', () => {
  const world = running({ stopasgroup: true, killasgroup: true });
  world.groupRemains = true;
  world.process.stop();
  world.clock.advance(4000);
  world.exit(-TERM);
  world.clock.advance(5999);
  expect(world.process.state).toBe('STOPPING');
  world.clock.advance(1);
  expect(world.signals).toMatchObject([
    { pid: -101, signal: TERM },
    { pid: -101, signal: KILL },
  ]);
  expect(world.process.state).toBe('STOPPED');
});

test('a process that cannot be signalled is UNKNOWN until it exits', () => {
  const world = running();
  world.signalError = 'EPERM';
  world.process.stop();
  world.process.start();
  expect(world.process.state).toBe('UNKNOWN');
  world.exit(0);
  expect(world.process.state).toBe('STOPPED');
});

test('a stop given from within the STARTING event leaves no child', () => {
  const world = fakeWorld();
  world.process.watch(({ to }) => to === 'STARTING' && world.process.stop());
  world.process.start();
  expect(world.states).toEqual(['STARTING', 'STOPPING', 'STOPPED']);
  expect(world.children.size).toBe(0);
});

const NEXT_STATES = {
  STOPPED: ['STARTING'],
  STARTING: ['RUNNING', 'BACKOFF', 'STOPPING', 'UNKNOWN'],
  RUNNING: ['STOPPING', 'EXITED'],
  BACKOFF: ['STARTING', 'FATAL', 'STOPPED'],
  STOPPING: ['STOPPED', 'UNKNOWN'],
  EXITED: ['STARTING', 'STOPPED'],
  FATAL: ['STARTING'],
  UNKNOWN: ['STOPPED'],
};

const anySettings = fc.record({
  autorestart: fc.constantFrom('always', 'never', 'unexpected'),
  startsecs: fc.constantFrom(0, 1, 5),
  startretries: fc.constantFrom(-1, 0, 2),
  stopwaitsecs: fc.constantFrom(0, 1, 10),
  stopasgroup: fc.boolean(),
  killasgroup: fc.boolean(),
  oneshot: fc.boolean(),
  restartPause: fc.constantFrom(undefined, { initial: 0.5, factor: 2, max: 4 }),
});

const MOVES = {
  start: (world) => world.process.start(),
  stop: (world) => world.process.stop(),
  restart: (world) => world.process.restart(),
  exit: (world, number) => world.exit((number % 3) - 1),
  advance: (world, number) => world.clock.advance(number),
  breakSpawns: (world, number) => (world.spawnError = number % 2 ? 'EAGAIN' : undefined),
  holdSpawns: (world, number) => (world.holdSpawns = number % 2),
  serveQueue: (world) => [...world.queued].forEach((spawn) => spawn()),
  leaveGroup: (world, number) => (world.groupRemains = number % 2),
  endGroup: (world) => world.endGroup?.(),
  settleHook: (world, number) => world.waits.shift()?.[number % 2 ? 'resolve' : 'reject'](new Error('no')),
  commandFromEvent: (world, number) => {
    const unwatch = world.process.watch(() => (unwatch(), world.process[['start', 'stop', 'restart'][number % 3]]()));
  },
};

const anyMoves = fc.array(fc.tuple(fc.constantFrom(...Object.keys(MOVES)), fc.nat(6000)), {
  maxLength: 60,
  size: 'max',
});

test('under any commands, exits and delays it has at most one child, and a shutdown always ends it', async () => {
  const check = async (settings, withHooks, moves) => {
    const waits = [];
    const wait = () => new Promise((resolve, reject) => waits.push({ resolve, reject }));
    const world = fakeWorld(settings, withHooks ? [{ beforeSpawn: wait, untilReady: wait, beforeStop: wait }] : []);
    world.waits = waits;
    const play = async (move, number) => {
      MOVES[move](world, number);
      await Promise.resolve().then(() => undefined);
      expect([...world.children.keys()]).toEqual(world.process.pid ? [world.process.pid] : []);
      const awaited = world.clock.timers.size + world.queued.size + waits.length;
      if (['STARTING', 'BACKOFF', 'STOPPING'].includes(world.process.state)) expect(awaited).toBeGreaterThan(0);
      if (world.process.record.restartDue) expect(world.process.state).toBe('STOPPING');
    };
    for (const [move, number] of moves) await play(move, number);

    world.context.shuttingDown = true;
    await play('stop');
    while (waits.length > 0) await play('settleHook', 1);
    await play('advance', 10_000);
    if (world.children.size > 0) expect(world.signals.at(-1).signal).toBe(KILL);
    await play('exit', 0);
    await play('advance', 10_000);
    expect([world.process.isDown, world.clock.timers.size]).toEqual([true, 0]);

    expect(world.signals.filter(({ pid, alive }) => pid > 0 && !alive)).toEqual([]);
    expect(world.lines.filter((line) => line.startsWith('critical'))).toEqual([]);
    expect(world.states.filter((state, at) => !NEXT_STATES[world.states[at - 1] ?? 'STOPPED'].includes(state))).toEqual(
      [],
    );
  };
  await fc.assert(fc.asyncProperty(anySettings, fc.boolean(), anyMoves, check), { numRuns: 300 });
});

test('whatever came before, a restart brings exactly one new child, and none if a stop follows it', async () => {
  const check = async (settings, moves, thenStop) => {
    const world = Object.assign(fakeWorld(settings), { waits: [] });
    for (const [move, number] of moves.filter(([name]) => name !== 'commandFromEvent')) MOVES[move](world, number);
    Object.assign(world, { spawnError: undefined, holdSpawns: true, groupRemains: false });
    const spawnsBefore = world.spawnTimes.length;

    world.process.restart();
    if (thenStop) world.process.stop();
    world.exit(0);
    world.endGroup?.();
    MOVES.serveQueue(world);

    expect(world.spawnTimes.length - spawnsBefore).toBe(thenStop ? 0 : 1);
    expect(world.children.size).toBe(thenStop ? 0 : 1);
    expect(world.process.isStoppable).toBe(!thenStop);
  };
  await fc.assert(fc.asyncProperty(anySettings, anyMoves, fc.boolean(), check), { numRuns: 300 });
});
