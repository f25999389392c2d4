// Where processes go. Pure.
import type { Distribution, StartingStrategy } from '../enums';

const FULL_LOAD = 100;

export interface Host {
  readonly identifier: string;
  readonly node: string;
  readonly load: number;
}

export interface Demand {
  readonly loading: number;
  /** The instances that may run it, in the order that the rules give. */
  readonly eligible: readonly string[];
}

export interface PlacementInput {
  readonly strategy: StartingStrategy;
  readonly hosts: readonly Host[];
  /** The instance that the LOCAL strategy chooses. */
  readonly local: string;
}

/** The least wins: by the first number, then by the second, then by the order of the rules. */
const PREFERENCES: Record<StartingStrategy, (own: number, node: number) => [number, number]> = {
  CONFIG: () => [0, 0],
  LOCAL: () => [0, 0],
  LESS_LOADED: (own, node) => [own, node],
  MOST_LOADED: (own, node) => [-own, -node],
  LESS_LOADED_NODE: (own, node) => [node, own],
  MOST_LOADED_NODE: (own, node) => [-node, -own],
};

function choose({ strategy, hosts, local }: PlacementInput, { loading, eligible }: Demand): Host | undefined {
  const byIdentifier = new Map(hosts.map((host) => [host.identifier, host]));
  const nodeLoads = new Map<string, number>();
  for (const { node, load } of hosts) nodeLoads.set(node, (nodeLoads.get(node) ?? 0) + load);
  const nodeLoad = ({ node }: Host) => nodeLoads.get(node) ?? 0;
  return eligible
    .filter((identifier) => strategy !== 'LOCAL' || identifier === local)
    .flatMap((identifier) => byIdentifier.get(identifier) ?? [])
    .filter((host) => nodeLoad(host) + loading <= FULL_LOAD)
    .map((host) => ({ host, rank: PREFERENCES[strategy](host.load, nodeLoad(host)) }))
    .sort((a, b) => a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1])[0]?.host;
}

/** An identifier for each demand, or undefined where there is no room. Each one counts against those after it. */
export function place(placementInput: PlacementInput, demands: readonly Demand[]): (string | undefined)[] {
  let { hosts } = placementInput;
  return demands.map((demand) => {
    const chosen = choose({ ...placementInput, hosts }, demand);
    hosts = hosts.map((host) => (host === chosen ? { ...host, load: host.load + demand.loading } : host));
    return chosen?.identifier;
  });
}

/**
 * The instances to which an application is confined: where part of it already runs (`occupied`), or else an instance
 * or node that can take all of the demands. None if there is no such place.
 */
export function confine(
  placementInput: PlacementInput,
  distribution: Exclude<Distribution, 'ALL_INSTANCES'>,
  demands: readonly Demand[],
  occupied: string | undefined,
): string[] {
  const { hosts } = placementInput;
  const around = (identifier: string | undefined) => {
    const centre = hosts.find((host) => host.identifier === identifier);
    const together = (host: Host) => (distribution === 'SINGLE_NODE' ? host.node === centre?.node : host === centre);
    return hosts.filter(together).map((host) => host.identifier);
  };
  if (occupied !== undefined) return around(occupied);
  const takesAll = (area: string[]) => demands.every(({ eligible }) => area.some((each) => eligible.includes(each)));
  const eligible = [...new Set(demands.flatMap((demand) => demand.eligible))].filter((each) => takesAll(around(each)));
  const loading = demands.reduce((sum, demand) => sum + demand.loading, 0);
  return around(choose(placementInput, { loading, eligible })?.identifier);
}
