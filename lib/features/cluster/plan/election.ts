// When there should be a master, and who should ask to be it. The store decides who is. Pure.
import { byText } from '../../../config/compare';
import type { ClusterSettings } from '../config/settings';
import type { ClusterView, Instance } from '../view/cluster-view';
import type { Member } from '../coordination/records';
import { CLOSING_STATES } from '../enums';

const remainingMembers = ({ instances }: ClusterView): Member[] =>
  instances.flatMap(({ member }) => (member && !member.leaving ? member : []));

/** Whether the cluster is past its start-up, so that a newcomer has nothing to wait for. */
export function isUnderWay(view: ClusterView): boolean {
  return !CLOSING_STATES.includes(view.state) && remainingMembers(view).some(({ synced }) => synced);
}

export function isSynchronised(
  view: ClusterView,
  { options, listed, etcd }: Pick<ClusterSettings, 'options' | 'listed' | 'etcd'>,
  timedOut: boolean,
): boolean {
  if (CLOSING_STATES.includes(view.state)) return false;
  const isHere = ({ state, member }: Instance) => state === 'RUNNING' && !member?.leaving;
  const allHere = (names: readonly string[]) =>
    names.length > 0 &&
    names.map((name) => view.resolve([name])).every((named) => named.length > 0 && named.every(isHere));
  const conditions = {
    STRICT: () => !etcd || allHere(listed.map(({ identifier }) => identifier)),
    LIST: () => allHere(['*']),
    CORE: () => allHere(options.core_identifiers),
    TIMEOUT: () => timedOut,
    USER: () => view.master !== undefined,
  };
  return isUnderWay(view) || options.synchro_options.some((option) => conditions[option]());
}

/** Core instances first, then by nick. Only this member asks to be master, so that they do not all write at once. */
export function preferredMaster(view: ClusterView): Member | undefined {
  const candidates = remainingMembers(view).filter(({ ready }) => ready);
  return candidates.sort((a, b) => Number(b.core) - Number(a.core) || byText(a.nick, b.nick))[0];
}
