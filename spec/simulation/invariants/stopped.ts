import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Call } from '../clients';
import { isManaged } from '../cluster';
import type { Observer, World } from '../world';
import { namedBy, withNeeds } from './relations';

const STARTS_ANYTHING = /\.(apply|update|addProcessGroup|scale)$|^supvisors\.(?!stop)/;
const ORDERS_START = /^supvisors\.(re)?start/;
const STARTS_NAMED = /^supervisor\.start|^extended\.(start|restart|enable)/;

/** After a stop, only a later request, a schedule or a changed file starts the process again. */
export function stoppedStayStopped(world: World): Observer {
  const stops = new Map<string, Call>();
  let isUpgrading = false;
  const forget = (processes: ManagedProcess[]) =>
    withNeeds(world, processes).forEach((each) => stops.delete(each.fullName));
  return {
    called(call) {
      const { method, overlaps } = call;
      // It may have to wait for a change that gives its names other meanings.
      const isUncertain = overlaps.some((other) => STARTS_ANYTHING.test(other.method));
      // The cluster's order to start is on its way through the store, and counts from when it arrives.
      if (overlaps.some((other) => ORDERS_START.test(other.method))) return stops.clear();
      if (/^(supervisor|extended)\.stop/.test(method))
        for (const each of namedBy(world, call)) stops.set(each.fullName, call);
      else if (STARTS_ANYTHING.test(method) || (STARTS_NAMED.test(method) && isUncertain)) stops.clear();
      else if (STARTS_NAMED.test(method)) forget(namedBy(world, call));
    },

    stateChanged(process, { from, to }) {
      if (to !== 'STARTING') return;
      const { cron, autoreload } = process.settings;
      if (cron !== undefined || (autoreload && from !== 'STOPPED')) forget([process]);
      if (stops.has(process.fullName)) forget(world.processes.filter((each) => isManaged(world.config, each)));
      const stop = stops.get(process.fullName);
      // The targets of one stop go one after another, and until its turn each retries and restarts as usual.
      const { phase } = process.record;
      const isRetry = phase.kind === 'preparing' && phase.automatic && from !== 'STOPPED';
      if (isRetry && stop?.method === 'extended.stop' && stop.result === undefined) return;
      if (stop) world.fail('what was stopped stays stopped', `${process.fullName} was started after ${String(stop)}`);
    },

    supervisorCreated() {
      if (!isUpgrading) stops.clear();
      isUpgrading = false;
    },

    daemonEnded: (_, how) => (isUpgrading = how === 'upgraded'),
  };
}
