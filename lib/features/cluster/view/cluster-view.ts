import { byText } from '../../../config/compare';
import type { InstanceIdentity } from '../config/identity';
import type { ClusterSettings } from '../config/settings';
import { afterLoss } from '../coordination/losses';
import { fullNameOf, type Member, type ProcessReport } from '../coordination/records';
import type { Replica } from '../coordination/replica';
import type { ClusterState, InstanceState } from '../enums';
import { mergeReports, runsTwice, summarise, type Application, type ClusterProcess } from './applications';

export interface Instance extends InstanceIdentity {
  readonly state: InstanceState;
  /** Undefined while it is absent. */
  readonly member: Member | undefined;
  /** The expected loading of what runs there. */
  readonly load: number;
  readonly hasFailure: boolean;
}

export interface ViewOptions {
  readonly settings: Pick<ClusterSettings, 'listed' | 'rules'>;
  /** Instances that have been seen, whether listed or not. */
  readonly seen: Iterable<InstanceIdentity>;
  readonly connected: boolean;
  readonly absence: InstanceState;
}

function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): [string, [Item, ...Item[]]][] {
  const groups = new Map<string, [Item, ...Item[]]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups].sort(([a], [b]) => byText(a, b));
}

/** The whole cluster at one moment. It never changes. */
export class ClusterView {
  readonly state: ClusterState;
  readonly master: Member | undefined;
  /** In the order of supvisors_list, and then by nick. */
  readonly instances: readonly Instance[];
  /** By name. */
  readonly applications: ReadonlyMap<string, Application>;
  /** By namespec. */
  readonly processes: ReadonlyMap<string, ClusterProcess>;

  constructor(
    { tables }: Pick<Replica, 'tables'>,
    { settings: { listed, rules }, seen, connected, absence }: ViewOptions,
  ) {
    const { members, roles, refusals } = tables;
    const memberId = roles.get('master');
    const master = memberId && members.get(memberId.identifier);
    this.master = connected && master?.session === memberId?.session ? master : undefined;
    this.state = connected ? (this.master?.state ?? 'INITIALIZATION') : 'OFF';

    const reports = [...tables.reports.values()].map((report: ProcessReport) =>
      report.active && !members.has(report.identifier) ? afterLoss(report, report.changedAt) : report,
    );
    const processes = groupBy(reports, fullNameOf).map(([namespec, all]) =>
      mergeReports(all, rules.process(all[0].group, all[0].name), refusals.get(namespec)?.changedAt),
    );
    this.processes = new Map(processes.map((process) => [process.namespec, process]));
    const groups = groupBy(processes, ({ group }) => group);
    this.applications = new Map(groups.map(([name, all]) => [name, summarise(name, rules.application(name), all)]));

    const reportsOf = new Map(groupBy(reports, ({ identifier }) => identifier));
    const known = new Set(listed.map(({ identifier }) => identifier));
    const others = [...seen].filter(({ identifier }) => !known.has(identifier)).sort((a, b) => byText(a.nick, b.nick));
    this.instances = [...listed, ...others].map(({ identifier, nick, host, port }) => {
      const member = members.get(identifier);
      const own = reportsOf.get(identifier) ?? [];
      const present = member?.ready ? 'RUNNING' : 'CHECKING';
      const state = connected ? (member ? present : absence) : 'UNKNOWN';
      const loadings = own.filter(({ active }) => active).map(({ group, name }) => rules.process(group, name).loading);
      const hasFailure = state === 'RUNNING' && own.some((report) => report.reason !== '' && !report.active);
      return { identifier, nick, host, port, state, member, load: loadings.reduce((a, b) => a + b, 0), hasFailure };
    });
  }

  /** The managed processes that run more than once. */
  get conflicts(): ClusterProcess[] {
    const managed = [...this.applications.values()].filter(({ rules }) => rules.managed);
    return managed.flatMap(({ processes }) => processes.filter(runsTwice));
  }

  instance(identifier: string): Instance | undefined {
    return this.instances.find((instance) => instance.identifier === identifier);
  }

  /** By identifier or nick, else by stereotype or host, and all of them for `*`. In the order of the names. */
  resolve(names: readonly string[]): Instance[] {
    if (names.includes('*')) return [...this.instances];
    const named = (name: string) =>
      this.instances.find(({ identifier, nick }) => name === identifier || name === nick) ??
      this.instances.filter(({ host, member }) => name === host || member?.stereotypes.includes(name));
    return [...new Set(names.flatMap(named))];
  }
}
