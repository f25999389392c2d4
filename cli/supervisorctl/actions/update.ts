import type { ChangeStep } from '../../../rpc/client/types';
import { FAULT_CODES } from '../../../rpc/contract/faults';
import type { Controller } from '../action';
import { ActionError, explain, forEachName } from '../failures';
import { followChange } from './follow-change';
import { add } from './groups';
import { isUnknownMethod } from './server-check';

const whileShuttingDown = explain({ SHUTDOWN_STATE: 'ERROR: already shutting down' });

const DONE = new Map([
  ['remove', 'removed'],
  ['update', 'updated'],
  ['add', 'added'],
]);

async function stopAndRemove(ctl: Controller, group: string): Promise<void> {
  const results = await ctl.progress(`stopping ${group}`, ctl.client.stopProcessGroup(group));
  ctl.print(`${group}: stopped`);
  if (results.some(({ status }) => status === FAULT_CODES.FAILED)) {
    throw new ActionError(`${group}: has problems; not removing`);
  }
  await ctl.client.removeProcessGroup(group);
}

/** For a daemon that cannot do it as one change. */
async function updateBySeparateCalls(ctl: Controller, names: string[]): Promise<void> {
  const { client } = ctl;
  const changes = await client.reloadConfig().catch(whileShuttingDown);
  const wanted = new Set(names.includes('all') ? [] : names);
  if (wanted.size > 0) {
    const known = new Set([...changes.added, ...(await client.getAllProcessInfo()).map(({ group }) => group)]);
    for (const group of wanted) if (!known.has(group)) ctl.fail(`ERROR: no such group: ${group}`);
  }
  const chosen = (groups: string[]) => groups.filter((group) => wanted.size === 0 || wanted.has(group));

  await forEachName(ctl, chosen(changes.removed), async (group) => {
    await stopAndRemove(ctl, group);
    ctl.print(`${group}: removed process group`);
  });
  await forEachName(ctl, chosen(changes.changed), async (group) => {
    await stopAndRemove(ctl, group);
    await client.addProcessGroup(group);
    ctl.print(`${group}: updated process group`);
  });
  await add(ctl, chosen(changes.added));
}

function printStep(ctl: Controller, { name, action, status, description }: ChangeStep): void {
  if (action === 'stop') {
    ctl.print(`${name}: stopped`);
    if (status !== FAULT_CODES.SUCCESS) ctl.fail(`${name}: has problems; not removing`);
  } else if (status === FAULT_CODES.SUCCESS) ctl.print(`${name}: ${DONE.get(action) ?? action} process group`);
  else ctl.fail(status === FAULT_CODES.BAD_NAME ? `ERROR: no such group: ${name}` : `${name}: ERROR (${description})`);
}

export async function update(ctl: Controller, names: string[]): Promise<void> {
  try {
    const { state, cause } = await followChange(ctl, {
      kind: 'update',
      begin: (id) => ctl.client.update(names, { id }),
      onStep: (step) => printStep(ctl, step),
    });
    if (state === 'cancelled') ctl.fail(`ERROR: cancelled: ${cause}`);
  } catch (error) {
    return isUnknownMethod(error) ? updateBySeparateCalls(ctl, names) : whileShuttingDown(error);
  }
}
