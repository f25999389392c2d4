import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { UsageError } from '../failures';
import { requireTargets, start, stop } from './processes';
import { runInDaemon } from './sequence';

async function restartBySeparateCalls(ctl: Controller, targets: string[]): Promise<void> {
  await stop(ctl, targets);
  await start(ctl, targets);
}

export async function restart(ctl: Controller, targets: string[], flags: FlagValues): Promise<void> {
  const stray = flags.rolling ? undefined : Object.keys(flags)[0];
  if (stray !== undefined) throw new UsageError(`Error: --${stray} requires --rolling`);
  await requireTargets(ctl, 'restart', targets);
  if (flags.rolling) {
    const { restartRolling } = await import('./rolling-restart');
    return restartRolling(ctl, targets, flags, (name) => restartBySeparateCalls(ctl, [name]));
  }
  if (!(await runInDaemon(ctl, 'restart', targets))) await restartBySeparateCalls(ctl, targets);
}
