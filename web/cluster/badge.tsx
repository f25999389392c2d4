import type { ApplicationState, ClusterState, InstanceState } from '../../rpc/contract/cluster-constants';
import type { StateName } from '../../rpc/contract/constants';
import { TONES } from '../components/process-state';
import { sentenceCase } from './overview';

type State = ClusterState | InstanceState | ApplicationState | StateName;

/** Any other state is transitional, and is shown as busy. */
const STATE_TONES: Partial<Record<State, string>> = {
  ...TONES,
  OPERATION: 'good',
  OFF: 'bad',
  SILENT: 'bad',
  ISOLATED: 'bad',
  UNKNOWN: 'idle',
};

export function Badge({ state }: { state: State }) {
  return <span class={`badge ${STATE_TONES[state] ?? 'busy'}`}>{sentenceCase(state)}</span>;
}
