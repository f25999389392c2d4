import { setTimeout as sleep } from 'node:timers/promises';
import { isatty, ReadStream } from 'node:tty';
import { callMethod } from '../../../rpc/client/typed-calls';
import { SAMPLE_SECONDS } from '../../../rpc/contract/constants';
import { Fault } from '../../../rpc/contract/faults';
import { fullName } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { ActionError, EXIT, explain, UsageError } from '../failures';
import { requireServer } from './server-check';
import { selectProcesses } from './status';
import { screenLines, SORT_KEYS, type TopSnapshot } from './top-screen';

/** The alternate screen, without a cursor or the wrapping of long lines. */
const ENTER_SCREEN = '\x1b[?1049h\x1b[?25l\x1b[?7l';
const LEAVE_SCREEN = '\x1b[?7h\x1b[?25h\x1b[?1049l';
const CTRL_C = '\x03';

async function takeSnapshot(ctl: Controller, targets: string[]): Promise<TopSnapshot> {
  const { client } = ctl;
  const [host, stats] = await Promise.all([
    callMethod(client, 'extended.getHostStats'),
    callMethod(client, 'extended.getProcessStats'),
  ]).catch(explain({ UNKNOWN_METHOD: new ActionError('Error: this daemon has no statistics', EXIT.unimplemented) }));
  const usage = new Map(stats.processes.map((each) => [fullName(each), each]));
  const details = selectProcesses(ctl, await callMethod(client, 'extended.getProcessDetails'), targets);
  const rows = details.map((each) => ({ cpu_percent: 0, memory_bytes: 0, ...usage.get(fullName(each)), ...each }));
  return { host, rows };
}

/** Reports key presses until the returned function is called. */
function onKeys(onKey: (key: string) => void): () => void {
  if (!isatty(0)) return () => undefined;
  const keyboard = new ReadStream(0).setRawMode(true);
  keyboard.on('data', (data: Buffer) => data.toString().split('').forEach(onKey));
  return () => keyboard.setRawMode(false).destroy();
}

async function showLive(
  ctl: Controller,
  targets: string[],
  first: TopSnapshot,
  order: string,
  interrupted: AbortSignal,
) {
  const { stdout } = process;
  const quit = new AbortController();
  const leave = () => quit.abort();
  const { signal } = quit;
  interrupted.addEventListener('abort', leave);
  const left = new Promise<undefined>((resolve) => signal.addEventListener('abort', () => resolve(undefined)));
  let snapshot = first;
  const draw = () => {
    const lines = screenLines(ctl, snapshot, order).slice(0, (stdout.rows || 24) - 1);
    const keys = ctl.paint('dim', `by ${order}    c cpu  m memory  r restarts  n name  q quit`);
    void ctl.write(`\x1b[H${[...lines, keys].map((line) => `\x1b[2K${line}`).join('\n')}\x1b[J`);
  };
  const releaseKeys = onKeys((key) => {
    if (key === 'q' || key === CTRL_C) return leave();
    order = [...SORT_KEYS.keys()].find((name) => name.startsWith(key)) ?? order;
    draw();
  });
  // During a reload the last snapshot stays on the screen.
  const keepLast = (error: unknown) => {
    if (error instanceof Fault && error.is('SHUTDOWN_STATE')) return undefined;
    throw error;
  };
  stdout.on('resize', draw);
  process.once('SIGTERM', leave);
  try {
    await ctl.write(ENTER_SCREEN);
    while (!signal.aborted) {
      draw();
      const next = sleep(SAMPLE_SECONDS * 1000, undefined, { signal }).then(() =>
        takeSnapshot(ctl, targets).catch(keepLast),
      );
      snapshot = (await Promise.race([left, next])) ?? snapshot;
    }
  } finally {
    process.off('SIGTERM', leave);
    stdout.off('resize', draw);
    releaseKeys();
    await ctl.write(LEAVE_SCREEN);
  }
}

export async function top(ctl: Controller, targets: string[], flags: FlagValues): Promise<void> {
  const order = typeof flags.sort === 'string' ? flags.sort : 'cpu';
  if (!SORT_KEYS.has(order)) throw new UsageError(`Error: cannot sort by ${order}`, EXIT.badArguments);
  await requireServer(ctl);
  const snapshot = await takeSnapshot(ctl, targets);
  if (targets.length > 0 && snapshot.rows.length === 0) return;
  if (flags.once || !process.stdout.isTTY || process.env.TERM === 'dumb') {
    return ctl.write(`${screenLines(ctl, snapshot, order).join('\n')}\n`);
  }
  await ctl.untilInterrupted((signal) => showLive(ctl, targets, snapshot, order, signal));
}
