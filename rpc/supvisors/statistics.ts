import { statisticsPeriod } from '../../lib/features/cluster/config/interface-keys';
import { Collector } from '../../lib/features/cluster/statistics/collector';
import { errorMessage } from '../../lib/os/errors';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../faults';
import { method, type CallContext } from '../methods/method';
import { boolean, double } from '../methods/params';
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

export const STATISTICS_METHODS = [
  method({
    name: 'get_statistics_status',
    help: 'A struct of host_stats, process_stats and collecting_period, for this instance.',
    params: [],
    returns: 'struct',
    changes: false,
    run: (context) => collectorOf(context).status,
  }),
  method({
    name: 'enable_host_statistics',
    help: "Turns this instance's host statistics on or off, until the next reload.",
    params: [boolean('enable_host', 'Whether to give them out.')],
    returns: 'boolean',
    changes: true,
    run: (context, enabled) => collectorOf(context).change({ host_stats: enabled }),
  }),
  method({
    name: 'enable_process_statistics',
    help: "Turns this instance's process statistics on or off, until the next reload.",
    params: [boolean('enable_process', 'Whether to give them out.')],
    returns: 'boolean',
    changes: true,
    run: (context, enabled) => collectorOf(context).change({ process_stats: enabled }),
  }),
  method({
    name: 'update_collecting_period',
    help: "Sets this instance's stats_collecting_period, until the next reload.",
    params: [double('collecting_period', 'Seconds, from 1 to 3600.')],
    returns: 'boolean',
    changes: true,
    run: (context, seconds) => collectorOf(context).change({ collecting_period: checkedPeriod(seconds) }),
  }),
];
