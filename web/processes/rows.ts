// Which rows the table has, in which order.
import type { StateName } from '../../rpc/contract/constants';
import { compareNames } from '../../rpc/contract/process-names';
import type { ProcessUsage } from '../../rpc/contract/schemas/statistics';
import type { Process } from '../api/use-daemon';

export type UsageByName = ReadonlyMap<string, ProcessUsage> | undefined;

/** Largest first, across groups. */
const RANKS = {
  restarts: (process: Process) => process.restarts,
  cpu: (_: Process, usage?: ProcessUsage) => usage?.cpu_percent ?? 0,
  memory: (_: Process, usage?: ProcessUsage) => usage?.memory_bytes ?? 0,
};

export type SortOrder = 'name' | keyof typeof RANKS;

export interface TableOptions {
  readonly search: string;
  readonly state: StateName | undefined;
  readonly order: SortOrder;
  readonly collapsed: ReadonlySet<string>;
}

export interface GroupRow {
  readonly kind: 'group';
  readonly key: string;
  readonly group: string;
  /** Every process of the group: its commands also act on those that a filter hides. */
  readonly processes: readonly Process[];
  readonly isCollapsed: boolean;
}

export interface ProcessRow {
  readonly kind: 'process';
  readonly key: string;
  readonly process: Process;
  readonly isNested: boolean;
}

export function byGroup(processes: readonly Process[]): ReadonlyMap<string, readonly Process[]> {
  const groups = new Map<string, Process[]>();
  const sorted = processes.toSorted((a, b) => compareNames(a.group, b.group) || compareNames(a.name, b.name));
  for (const process of sorted) {
    if (!groups.get(process.group)?.push(process)) groups.set(process.group, [process]);
  }
  return groups;
}

const processRow = (process: Process, isNested: boolean): ProcessRow => ({
  kind: 'process',
  key: process.fullName,
  process,
  isNested,
});

export function rowsFor(
  groups: ReturnType<typeof byGroup>,
  { search, state, order, collapsed }: TableOptions,
  usage: UsageByName,
): (GroupRow | ProcessRow)[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({ fullName, statename }: Process) =>
    (state ?? statename) === statename && words.every((word) => fullName.toLowerCase().includes(word));

  if (order !== 'name') {
    const rank = (process: Process) => RANKS[order](process, usage?.get(process.fullName));
    const ranked = [...groups.values()].flat().filter(matches);
    return ranked.sort((a, b) => rank(b) - rank(a)).map((process) => processRow(process, false));
  }
  return [...groups].flatMap(([group, processes]) => {
    const shown = processes.filter(matches);
    const isLone = processes.length === 1 && processes[0]?.name === group;
    if (isLone || shown.length === 0) return shown.map((process) => processRow(process, false));
    const isCollapsed = collapsed.has(group);
    const heading: GroupRow = { kind: 'group', key: `${group}:*`, group, processes, isCollapsed };
    return [heading, ...(isCollapsed ? [] : shown.map((process) => processRow(process, true)))];
  });
}
