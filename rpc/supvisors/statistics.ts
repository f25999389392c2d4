import { statisticsPeriod } from '../../lib/config/keys/cluster-values';
import { Collector } from '../../lib/features/cluster/statistics/collector';
import { errorMessage } from '../../lib/os/errors';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import type { SUPVISORS } from '../contract/namespaces/supvisors';
import type { SomeHandlers } from '../methods/handlers';
import type { CallContext } from '../methods/method';
import { clusterOf } from './registry';

const collectors = new WeakMap<Supervisor, Collector>();

export function collectorOf(context: CallContext): Collector {
  const { supervisor } = context;
  const collector = collectors.get(supervisor) ?? new Collector(supervisor, clusterOf(context).settings.options);
  collectors.set(supervisor, collector);
  return collector;
}

function checkedPeriod(seconds: number): number {
  try {
    return statisticsPeriod(String(seconds));
  } catch (error) {
    throw fault('INCORRECT_PARAMETERS', `collecting_period: ${errorMessage(error)}`);
  }
}

export const STATISTICS_HANDLERS = {
  get_statistics_status: (context) => collectorOf(context).status,
  enable_host_statistics: (context, enabled) => collectorOf(context).change({ host_stats: enabled }),
  enable_process_statistics: (context, enabled) => collectorOf(context).change({ process_stats: enabled }),
  update_collecting_period: (context, seconds) =>
    collectorOf(context).change({ collecting_period: checkedPeriod(seconds) }),
} satisfies SomeHandlers<typeof SUPVISORS>;
