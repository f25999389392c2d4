import type { ManagedProcess } from '../../../lib/process/managed-process';
import { managedIn } from '../cluster';
import { isProgram, nameOf } from '../history';
import type { Observer, World } from '../world';
import { directNeeds, namedBy } from './relations';

const INVARIANT = 'nothing is left stopped that nobody stopped';

/** Whatever a change takes down it brings up again, and whatever a start needs is started. */
export function nothingIsLeftDown(world: World): Observer {
  /** Programs of which a process may have been stopped on purpose. */
  const stopped = new Set<string>();
  const notAutostarted = new Set<string>();
  let isAllExcused = false;

  function noteConfig(): void {
    for (const program of managedIn(world.config)) stopped.add(program);
    for (const [section, keys] of Object.entries(world.config)) {
      if (isProgram(section) && (keys.autostart === 'false' || keys.cron)) notAutostarted.add(nameOf(section));
    }
  }
  noteConfig();

  const isLeftDown = ({ state, settings }: ManagedProcess) => state === 'STOPPED' && !stopped.has(settings.programName);

  return {
    edited: noteConfig,

    called(call) {
      // The cluster carries these out in several steps, which a reload or a failure leaves half done.
      if (/^supvisors\.(stop|restart)/.test(call.method)) isAllExcused = true;
      if (!/^supervisor\.stop|^extended\.(stop|disable)/.test(call.method)) return;
      for (const { settings } of namedBy(world, call)) stopped.add(settings.programName);
      // These also cover what a change under way is about to add.
      if (/[Aa]ll|Group|:\*/.test(String(call)) && call.overlaps.length > 0) isAllExcused = true;
    },

    answered(call) {
      const { method, result, fault } = call;
      // As under Supervisor, a restart leaves a process stopped if its command is missing.
      const lacksCommand = method === 'extended.restart' && JSON.stringify(result ?? '').includes('NO_FILE');
      for (const { settings } of lacksCommand ? namedBy(world, call) : []) stopped.add(settings.programName);
      const names = method === 'extended.disable' && fault === undefined ? (result as string[]) : [];
      for (const name of names) stopped.add(world.processNamed(name)?.settings.programName ?? '');
    },

    logged(_, message) {
      const name = /^stopping (\S+): it is not healthy/.exec(message)?.[1];
      if (name) stopped.add(world.processNamed(name)?.settings.programName ?? '');
    },

    daemonEnded(_, how) {
      if (how === 'killed') isAllExcused = true;
    },

    settled() {
      for (const process of isAllExcused ? [] : world.processes) {
        const { fullName, settings, record, forbidden } = process;
        if (isLeftDown(process) && !forbidden && !notAutostarted.has(settings.programName)) {
          world.fail(INVARIANT, `${fullName} is STOPPED`);
        }
        const isWaiting = record.phase.kind === 'preparing' && !record.phase.automatic;
        const needed = isWaiting ? directNeeds(world, process).find(isLeftDown) : undefined;
        if (needed) world.fail(INVARIANT, `${fullName} waits for ${needed.fullName}, which is STOPPED`);
      }
    },
  };
}
