import type { ApplicationState, ClusterState, InstanceState } from '../../lib/features/cluster/enums';
import type { StateName } from '../../rpc/client/types';
import { TONES } from '../components/state';
import { sentenceCase } from './overview';

type State = ClusterState | InstanceState | ApplicationState | StateName;

/** Any other state is one of passage. */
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
