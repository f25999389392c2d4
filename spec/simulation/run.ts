import type { ProductCopies } from './product-copies';
import { counting } from './counts';
import { finish } from './ending';
import type { History } from './history';
import { childrenAreTracked } from './invariants/children';
import { dependenciesStartFirst, dependentsStopFirst } from './invariants/dependencies';
import { disabledStayDown } from './invariants/disabled';
import { noInternalErrors } from './invariants/errors';
import { hooksKeepTheirOrder } from './invariants/hooks';
import { changedJobsRunFirst } from './invariants/jobs';
import { nothingIsLeftDown } from './invariants/left-down';
import { heldSocketsStayOpen } from './invariants/sockets';
import { changesKeepTheirWord } from './invariants/outcomes';
import { stoppedStayStopped } from './invariants/stopped';
import { perform } from './steps';
import { World, type Observer, type Violation } from './world';

const INVARIANTS = [
  noInternalErrors,
  childrenAreTracked,
  disabledStayDown,
  stoppedStayStopped,
  dependenciesStartFirst,
  dependentsStopFirst,
  changedJobsRunFirst,
  hooksKeepTheirOrder,
  changesKeepTheirWord,
  nothingIsLeftDown,
  heldSocketsStayOpen,
];

/** After the last step, so that it too can meet programs that misbehave. */
const LAST_STEP_MILLISECONDS = 3000;

export interface RunOptions {
  readonly counts?: Map<string, number>;
  /** Gets a line for all that happens. */
  readonly trace?: (line: string) => void;
}

function tracing(write: (text: string) => void): Observer {
  return {
    stepped: (step) => write(`STEP ${JSON.stringify(step)}`),
    called: (call) => write(`> ${String(call)}`),
    answered: (call) => write(`< ${String(call)}: ${call.fault ?? JSON.stringify(call.result ?? 'done')}`),
    spawned: ({ process, name }) => write(`pid ${process.pid} of ${name} runs ${process.argv.slice(1).join(' ')}`),
    signalled: ({ process }, signal) => write(`pid ${process.pid} gets signal ${signal}`),
    exited: ({ process }) => write(`pid ${process.pid} ends with status ${process.status}`),
    stateChanged: ({ fullName }, { to }) => write(`${fullName} is ${to}`),
    logged: (level, message) => write(`${level}: ${message}`),
    failedToStart: (_, reason) => write(`the daemon does not start: ${reason}`),
    daemonEnded: (_, how) => write(`the daemon has ended: ${how}`),
  };
}

/** One at a time in a process, since unhandled rejections are laid to the run under way. */
export async function run(
  product: ProductCopies,
  history: History,
  options: RunOptions = {},
): Promise<Violation | undefined> {
  const { counts, trace } = options;
  const world: World = new World(
    product,
    history,
    (what) => !world.isCalm && counts?.set(what, (counts.get(what) ?? 0) + 1),
  );
  const { loop, observers } = world;
  const write = trace && ((text: string) => trace(`${String(loop.now).padStart(7)} ${text}`));
  if (write) observers.push(tracing(write));
  if (counts) observers.push(counting(world));
  observers.push(...INVARIANTS.map((invariant) => invariant(world)));

  let time = 0;
  for (const step of history.steps) {
    loop.after((time += step.after), () => {
      world.emit('stepped', step);
      perform(world, step);
    });
  }
  const onRejection = (error: unknown) => world.onError(error);
  process.on('unhandledRejection', onRejection);
  try {
    world.startDaemon();
    await loop.runFor(time + LAST_STEP_MILLISECONDS);
    if (!world.violation) write?.('DISTURBANCES END');
    if (!world.violation) await finish(world);
  } catch (error) {
    world.onError(error);
  } finally {
    loop.isStopped = true;
    process.off('unhandledRejection', onRejection);
  }
  return world.violation;
}
