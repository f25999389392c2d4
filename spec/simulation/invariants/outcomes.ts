import { isDeepStrictEqual } from 'node:util';
import type { ChangeReport, Plan } from '../../../rpc/contract/schemas/changes';
import type { Call } from '../clients';
import type { Observer, World } from '../world';

const CHANGES_SETTINGS = /(apply|update|scale|numprocs|(add|remove)ProcessGroup)$/;

/** What a change has answered is true, unless another has come between. */
export function changesKeepTheirWord(world: World): Observer {
  const settingsBefore = new Map<Call, unknown>();
  const settingsNow = () => new Map(world.processes.map(({ fullName, settings }) => [fullName, settings]));

  function expectEmptyPlan(call: Call, groups: unknown): void {
    const context = world.daemon?.service?.context;
    const inUse = (name: string) => world.supervisor?.group(name);
    const names = Array.isArray(groups) ? (groups as string[]) : [];
    if (!context || call.edits !== world.edits || !names.every(inUse)) return;
    context.methods.callAsync(context, 'extended.plan', [names]).then(
      (plan) => {
        // Like Supervisor, `update` sees no change in a program that has no processes.
        const isSeen = ({ name }: { name: string }) => call.method !== 'extended.update' || !name.endsWith(':*');
        const left = (plan as Plan).processes.find(isSeen);
        if (left)
          world.fail('a finished change leaves nothing to plan', `after ${String(call)}: ${JSON.stringify(left)}`);
      },
      (error: unknown) => !context.supervisor.shuttingDown && world.onError(error),
    );
  }

  function checkStockUpdate(call: Call): void {
    const isUndisturbed = call.overlaps.length === 0 && Number(call.params[0]) < 2000;
    const group = world.supervisor?.group(/^STILL_RUNNING: (.*)/.exec(call.fault ?? '')?.[1] ?? '');
    // One that was stopping already is passed over by the stop, and is in the way under Supervisor too.
    const started = isUndisturbed ? group?.processes.find(({ isStarted }) => isStarted) : undefined;
    if (started) world.fail('nothing starts by itself during an update', `${started.fullName} has started again`);
  }

  return {
    called: (call) => call.method === 'extended.apply' && settingsBefore.set(call, settingsNow()),

    answered(call) {
      const { method, params, overlaps, supervisor } = call;
      if (!supervisor || supervisor !== world.supervisor || supervisor.shuttingDown) return;
      if (method === 'stock update') return checkStockUpdate(call);
      if (call.fault !== undefined || overlaps.some((other) => CHANGES_SETTINGS.test(other.method))) return;
      const state = (call.result as Partial<ChangeReport> | undefined)?.state;
      if (/\.(apply|update)$/.test(method) && state === 'done') expectEmptyPlan(call, params[0]);
      if (state === 'rolled back' && !isDeepStrictEqual(settingsBefore.get(call), settingsNow())) {
        world.fail('a rollback restores the old settings', `${String(call)} left other settings`);
      }
      const count = world.processes.filter(({ settings }) => settings.programName === params[0]).length;
      if (method === 'extended.scale' && count !== params[1] && count !== 2 * Number(params[1])) {
        world.fail('scale reaches its count', `${String(call)} left ${count} processes`);
      }
    },
  };
}
