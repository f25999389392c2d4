import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings } from './settings';

/** Sorts names by code point, as Python does. JavaScript's own order puts U+10000 before U+E000. */
export function byText(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

function comparable(group: GroupSettings): object {
  return { ...group, programs: group.programs.map((program) => program.processes) };
}

/** Whether `reread` should report the group as unchanged. */
export function sameGroup(a: GroupSettings, b: GroupSettings): boolean {
  return isDeepStrictEqual(comparable(a), comparable(b));
}
