// Statistics go straight from each instance to the one that has a subscriber, and never through etcd.
import { Integrator } from '../../../lib/features/cluster/statistics/integrator';
import { sleepUntilAborted } from '../../../lib/features/support/timing';
import type { Cancel } from '../../../lib/os/clock';
import { errorMessage } from '../../../lib/os/errors';
import type { CallContext } from '../../methods/method';
import { callOn } from '../peers';
import { clusterOf } from '../registry';
import type { EventMessage } from './transport';

type Publish = (message: EventMessage) => void;

const RETRY_SECONDS = 2;
const SHORTEST_WAIT_SECONDS = 0.1;
/** So that a change from a long collecting period to a short one takes effect soon. */
const LONGEST_WAIT_SECONDS = 30;

async function follow(context: CallContext, identifier: string, publish: Publish, signal: AbortSignal): Promise<void> {
  const { settings, log } = clusterOf(context);
  const integrators = settings.options.stats_periods.map((period) => new Integrator(identifier, period));
  let isFailing = false;
  const poll = async () => {
    const { reading, next_in } = await callOn(context, identifier, 'extended.getStatisticsReading');
    if (!signal.aborted) integrators.flatMap((integrator) => integrator.push(reading)).forEach(publish);
    isFailing = false;
    return Math.min(Math.max(next_in, SHORTEST_WAIT_SECONDS), LONGEST_WAIT_SECONDS);
  };
  const complain = (error: unknown) => {
    const isNews = !isFailing && !signal.aborted && !context.supervisor.shuttingDown;
    if (isNews) log.write('warn', `cluster: no statistics from ${identifier}: ${errorMessage(error)}`);
    isFailing = true;
    return RETRY_SECONDS;
  };
  while (!signal.aborted) {
    const seconds = await poll().catch(complain);
    await sleepUntilAborted(seconds * 1000, signal);
  }
}

/** Publishes the statistics of this instance and of every other that runs, each at its own collecting period. */
export function followStatistics(context: CallContext, publish: Publish): Cancel {
  const cluster = clusterOf(context);
  const followed = new Map<string, AbortController>();
  const review = () => {
    const running = cluster.view.instances.filter(({ state }) => state === 'RUNNING');
    const wanted = new Set([cluster.settings.self, ...running].map(({ identifier }) => identifier));
    for (const [identifier, following] of followed) {
      if (wanted.delete(identifier)) continue;
      following.abort();
      followed.delete(identifier);
    }
    for (const identifier of wanted) {
      const following = new AbortController();
      followed.set(identifier, following);
      void follow(context, identifier, publish, following.signal);
    }
  };
  const stopReviewing = cluster.changes.add(review);
  review();
  return () => {
    stopReviewing();
    for (const following of followed.values()) following.abort();
  };
}
