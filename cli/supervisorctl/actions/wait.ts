import { setTimeout as sleep } from 'node:timers/promises';
import { STATE_CODES } from '../../../lib/events/events';
import { fullName } from '../../../rpc/contract/process-names';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { EXIT, explain, isInterruption, UsageError } from '../failures';
import { EXTENSION_MISSING, requireServer } from './server-check';

/** A long wait is many short calls: a proxy would cut off a long one, and `update` replaces the process meanwhile. */
const SECONDS_PER_CALL = 5;
/** After a call that was cut off, as by an upgrade. */
const RETRY_MILLISECONDS = 20;

export async function wait(ctl: Controller, [name, written = 'RUNNING', ...rest]: string[], flags: FlagValues) {
  await requireServer(ctl);
  const state = written.toUpperCase();
  const seconds = Number(flags.timeout ?? Infinity);
  if (name === undefined || rest.length > 0)
    throw new UsageError('Error: wait requires one name, and at most one state');
  if (!Object.hasOwn(STATE_CODES, state)) throw new UsageError(`Error: no state is named ${written}`);
  if (!(seconds >= 0)) throw new UsageError('Error: --timeout requires a number of seconds');

  const deadline = performance.now() + seconds * 1000;
  const explained = explain({ ...EXTENSION_MISSING, BAD_NAME: `${name}: ERROR (no such process)` });
  for (;;) {
    const left = () => Math.max(deadline - performance.now(), 0) / 1000;
    const waiting = ctl.client
      .waitForState(name, state, Math.min(left(), SECONDS_PER_CALL))
      .catch((error: unknown) =>
        isInterruption(error) && left() > 0 ? sleep(RETRY_MILLISECONDS, undefined) : explained(error),
      );
    const late = await ctl.progress(`waiting for ${name}`, waiting);
    if (!late) continue;
    if (late.length === 0) return ctl.print(`${name}: ${ctl.paint('green', state)}`);
    const fatal = late.filter(({ statename }) => statename === 'FATAL');
    for (const each of fatal) ctl.fail(`${fullName(each)}: ERROR (FATAL: ${each.spawnerr})`, EXIT.notRunning);
    if (fatal.length > 0) return;
    if (left() > 0) continue;
    for (const each of late) ctl.fail(`${fullName(each)}: ERROR (timed out while ${each.statename})`);
    return;
  }
}
