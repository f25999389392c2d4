import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings } from './settings';

function comparable(group: GroupSettings): object {
  return { ...group, programs: group.programs.map((program) => program.processes) };
}

/** Whether `reread` should report the group as unchanged. */
export function sameGroup(a: GroupSettings, b: GroupSettings): boolean {
  return isDeepStrictEqual(comparable(a), comparable(b));
}
