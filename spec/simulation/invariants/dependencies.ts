import type { ProcessSettings } from '../../../lib/config/settings';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import { SIGTERM } from '../machine/kernel';
import type { Child } from '../programs';
import type { Observer, World } from '../world';
import { directNeeds, withNeeds } from './relations';

function isMet({ state, settings, record: { lastExit } }: ManagedProcess): boolean {
  if (state === 'RUNNING') return !settings.oneshot;
  return ['EXITED', 'BACKOFF', 'FATAL'].includes(state) && lastExit?.kind === 'exited' && lastExit.code === 0;
}

/** Hooks run between the wait and the spawn, so it is enough that each dependency was met at some time in the start. */
export function dependenciesStartFirst(world: World): Observer {
  const starts = new Map<ManagedProcess, { settings: ProcessSettings; unmet: Set<ManagedProcess> }>();

  function review(): void {
    const marks = world.supervisor && world.daemon?.product.changesOf(world.supervisor).marks;
    for (const [process, { unmet }] of starts) {
      if (process.record.phase.kind !== 'preparing') starts.delete(process);
      for (const needed of unmet)
        if (needed.isRemoved || isMet(needed) || marks?.has('surplus', needed)) unmet.delete(needed);
    }
  }

  return {
    afterTask: review,

    stateChanged(process, { to }) {
      const { settings } = process;
      if (to === 'STARTING') starts.set(process, { settings, unmet: new Set(directNeeds(world, process)) });
      review();
    },

    spawned({ name, role, isProgram }) {
      const process = isProgram || role === 'pre_start' ? world.processNamed(name) : undefined;
      if (!process) return;
      review();
      const start = starts.get(process);
      const [unmet] = start?.settings === process.settings ? start.unmet : [];
      if (unmet)
        world.fail('dependencies start first', `${name} was spawned while ${unmet.fullName} is ${unmet.state}`);
    },
  };
}

/** Among processes that are stopping together, and among all in a shutdown. */
export function dependentsStopFirst(world: World): Observer {
  const stops = new Map<number, { command: number; isShutdown: boolean; settings: ProcessSettings }>();
  /** One command gives all its stops before any promise callback runs. */
  let command = 0;

  function check({ process: { pid }, name }: Child): void {
    const [process, stop] = [world.processNamed(name), stops.get(pid)];
    if (!process || !stop) return;
    for (const other of world.processes) {
      if (!world.childAt(other.pid) || !directNeeds(world, other).includes(process)) continue;
      const isCycle = withNeeds(world, [process]).has(other);
      if (isCycle) continue;
      const theirs = stops.get(other.pid);
      if (stop.isShutdown || (theirs && theirs.command <= stop.command && theirs.settings === other.settings)) {
        world.fail('dependents stop first', `${name} was told to stop while ${other.fullName} runs`);
      }
    }
  }

  return {
    stateChanged({ settings, record }, { to, pid }) {
      const isShutdown = world.supervisor?.shuttingDown === true;
      const isNewStop = to === 'STOPPING' && record.phase.kind === 'draining';
      if (!isNewStop) return;
      stops.set(pid, { command, isShutdown, settings });
      queueMicrotask(() => command++);
    },
    spawned: ({ role, subject }) => role === 'pre_stop' && subject && check(subject),
    signalled: (child, signal) => child.isProgram && signal === SIGTERM && check(child),
    supervisorCreated: () => stops.clear(),
  };
}
