import { Fault } from '../../../rpc/contract/faults';
import type { Controller } from '../action';
import { ActionError, explain, forEachName, UsageError } from '../failures';
import { EXTENSION_MISSING, requireServer } from './server-check';

function explainRefusal(name: string, kind: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof Fault && (error.is('BAD_ARGUMENTS') || error.is('FAILED'))) {
      throw new ActionError(`${name}: ERROR (${error.message.replace(/^\w+: /, '')})`);
    }
    return explain({ ...EXTENSION_MISSING, BAD_NAME: `${name}: ERROR (no such ${kind})` })(error);
  };
}

export async function scale(ctl: Controller, [program, count = '', ...rest]: string[]): Promise<void> {
  await requireServer(ctl);
  if (program === undefined || !/^\d{1,9}$/.test(count) || rest.length > 0) {
    throw new UsageError('Error: scale requires a program name and a number of processes');
  }
  const scaling = ctl.client.scale(program, Number(count)).catch(explainRefusal(program, 'program'));
  const { added, removed } = await ctl.progress(`scaling ${program}`, scaling);
  for (const name of added) ctl.print(`${name}: added`);
  for (const name of removed) ctl.print(`${name}: removed`);
  ctl.print(`${program}: ${ctl.paint('green', `scaled to ${Number(count)}`)}`);
}

const toggle = (action: 'disable' | 'enable') => async (ctl: Controller, names: string[]) => {
  await requireServer(ctl);
  if (names.length === 0) throw new UsageError(`Error: ${action} requires a program or process name`);
  await forEachName(ctl, names, async (name) => {
    const toggling = ctl.client[action](name).catch(explainRefusal(name, 'program or process'));
    for (const each of await ctl.progress(`${action} ${name}`, toggling)) {
      ctl.print(`${each}: ${ctl.paint('green', `${action}d`)}`);
    }
  });
};

export const disable = toggle('disable');
export const enable = toggle('enable');
