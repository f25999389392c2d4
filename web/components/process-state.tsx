import type { StateName } from '../../rpc/contract/constants';
import type { ProcessDetails } from '../../rpc/contract/schemas/extended';

export const TONES = {
  RUNNING: 'good',
  STARTING: 'busy',
  STOPPING: 'busy',
  BACKOFF: 'busy',
  FATAL: 'bad',
  UNKNOWN: 'bad',
  EXITED: 'idle',
  STOPPED: 'idle',
} as const satisfies Record<StateName, string>;

export const stateLabel = (state: StateName): string => state.charAt(0) + state.slice(1).toLowerCase();

export function StateBadge({ process: { statename, healthy } }: { process: ProcessDetails }) {
  const isAiling = statename === 'RUNNING' && !healthy;
  return isAiling ? (
    <span class="badge busy" title="Running, but its last liveness check failed">
      Unhealthy
    </span>
  ) : (
    <span class={`badge ${TONES[statename]}`}>{stateLabel(statename)}</span>
  );
}

/** The states that occur, with how often, the good ones first. */
export function countStates(processes: readonly { statename: StateName }[]): [StateName, number][] {
  const counts = new Map(Object.keys(TONES).map((state) => [state as StateName, 0]));
  for (const { statename } of processes) counts.set(statename, (counts.get(statename) ?? 0) + 1);
  return [...counts].filter(([, count]) => count > 0);
}

export function StateBar({ processes }: { processes: readonly { statename: StateName }[] }) {
  return (
    <div class="state-bar" aria-hidden="true">
      {countStates(processes).map(([state, count]) => (
        <span key={state} class={TONES[state]} style={{ flexGrow: count }} />
      ))}
    </div>
  );
}
