import { every, type Cancel } from './clock';
import { allPids, readProcessStat } from './procfs';

/** The kernel has no event for a process group that empties. */
const POLL_MILLISECONDS = 10;

function exists(group: number): boolean {
  try {
    return process.kill(-group, 0);
  } catch {
    return false;
  }
}

function isLiveMember(pid: number, group: number): boolean {
  const stat = readProcessStat(pid);
  return stat?.group === group && stat.state !== 'Z';
}

/** Zombies do not count: in a container, init may never reap them. */
function findMember(group: number): number | undefined {
  if (!exists(group)) return undefined;
  try {
    // Members usually got their pids just after the leader.
    const pids = allPids();
    const likelyFirst = [...pids.filter((pid) => pid > group), ...pids.filter((pid) => pid <= group)];
    return likelyFirst.find((pid) => isLiveMember(pid, group));
  } catch {
    return group;
  }
}

export function groupHasMembers(group: number): boolean {
  return findMember(group) !== undefined;
}

export function whenGroupEnds(group: number, callback: () => void): Cancel {
  let member: number | undefined;
  const cancel = every(POLL_MILLISECONDS, () => {
    if (member === undefined || !isLiveMember(member, group)) member = findMember(group);
    if (member !== undefined) return;
    cancel();
    callback();
  });
  return cancel;
}
