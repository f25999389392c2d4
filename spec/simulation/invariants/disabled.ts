import type { Call } from '../clients';
import type { Observer, World } from '../world';
import { programOf } from './relations';

const INVARIANT = 'nothing disabled runs';

function mayEnable({ method, params: [target] }: Call, name: string): boolean {
  const isItsGroup = target === `${name.split(':')[0] ?? ''}:*`;
  return method === 'extended.enable' && (isItsGroup || programOf(String(target)) === programOf(name));
}

/** Goes by what clients were told, and not by what the daemon has stored. */
export function disabledStayDown(world: World): Observer {
  const disabled = new Set<string>();
  return {
    called(call) {
      for (const name of disabled) if (mayEnable(call, name)) disabled.delete(name);
    },

    answered(call) {
      if (call.method !== 'extended.disable' || call.fault !== undefined) return;
      for (const name of call.result as string[]) {
        if (call.overlaps.some((other) => mayEnable(other, name))) continue;
        disabled.add(name);
        const isRunning = world.programs.some((child) => child.name === name && child.process.parent);
        if (isRunning) world.fail(INVARIANT, `${name} still runs after ${String(call)}`);
      }
    },

    spawned({ name, role, isProgram }) {
      if ((isProgram || role === 'pre_start') && disabled.has(name)) world.fail(INVARIANT, `${name} was started`);
    },

    daemonEnded(_, how) {
      if (how !== 'upgraded' && !world.config.supervisord?.statedir) disabled.clear();
    },
  };
}
