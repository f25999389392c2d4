// What a cluster adds to the extended namespace, for its dashboard and for the other instances.
import type { Declarations } from '../declaration';
import { struct } from '../results';

export const EXTENDED_CLUSTER = {
  getClusterOverview: {
    help: 'In a cluster: its state, instances, applications and conflicts at one moment, whatever that state is.',
    params: [],
    returns: struct('ClusterOverview'),
    changes: false,
  },
  getStatisticsReading: {
    help: "In a cluster: this instance's counters, from which any instance makes its hstats and pstats events.",
    params: [],
    returns: struct('StatisticsReading'),
    changes: false,
  },
} as const satisfies Declarations;
