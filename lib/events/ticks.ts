import type { Cancel, Clock } from '../os/clock';
import type { SupervisorEvent } from './events';

const PERIODS = [5, 60, 3600] as const;
export const TICK_NAMES = PERIODS.map((period) => `TICK_${period}`);
const SHORTEST_MILLISECONDS = PERIODS[0] * 1000;

/** Ticks fall on multiples of their period in wall time, which is what their `when` reports. */
export function startTicks(clock: Clock, publish: (event: SupervisorEvent) => void): Cancel {
  const slice = (period: number, wallTime: number) => Math.floor(wallTime / 1000 / period) * period;
  let previous = clock.wallTime();
  const arm = () => clock.at(clock.now() + SHORTEST_MILLISECONDS - (previous % SHORTEST_MILLISECONDS), tick);
  const tick = () => {
    const before = previous;
    previous = clock.wallTime();
    cancel = arm();
    for (const period of PERIODS) {
      const when = slice(period, previous);
      if (when !== slice(period, before)) publish({ type: 'tick', period, when });
    }
  };
  let cancel = arm();
  return () => cancel();
}
