import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings } from './settings';

/** Sorts names by code unit, whatever the locale. */
export const byText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

function comparable(group: GroupSettings): object {
  return { ...group, programs: group.programs.map((program) => program.processes) };
}

/** Whether `reread` should report the group as unchanged. */
export function sameGroup(a: GroupSettings, b: GroupSettings): boolean {
  return isDeepStrictEqual(comparable(a), comparable(b));
}
