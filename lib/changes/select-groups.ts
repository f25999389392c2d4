import { samplesOf } from '../config/counts';
import type { Config, ProcessSettings } from '../config/settings';
import type { Supervisor } from '../supervisor/supervisor';
import { changesOf } from './changes';
import { GROUP_ITSELF } from './queue';
import type { Scope } from './scope';

export interface GroupSelection {
  /** Each is in use, in the config, or both. */
  readonly chosen: ReadonlySet<string>;
  readonly unknown: readonly string[];
}

/** No names, or `all` among them, choose every group. */
export function selectGroups(supervisor: Supervisor, config: Config, names: readonly string[]): GroupSelection {
  const known = new Set(
    [...supervisor.groups.map(({ settings }) => settings), ...config.groups].map(({ name }) => name),
  );
  if (names.length === 0 || names.includes('all')) return { chosen: known, unknown: [] };
  const named = [...new Set(names)];
  return {
    chosen: new Set(named.filter((name) => known.has(name))),
    unknown: named.filter((name) => !known.has(name)),
  };
}

export function processesIn({ groups }: Config, claims: Scope): ProcessSettings[] {
  return groups.flatMap(({ name, programs }) =>
    programs.flatMap((program) => (claims.has(name, program.name) ? samplesOf(program) : [])),
  );
}

/** Those that an earlier change may alter. What they will differ in is known only once that has ended. */
export function unsettledGroups(supervisor: Supervisor, names: Iterable<string>): string[] {
  const earlier = [...changesOf(supervisor).queue.changes];
  return [...names].filter((name) => earlier.some(({ claims }) => claims.has(name, GROUP_ITSELF)));
}
