import fc from 'fast-check';
import { confine, place } from '../../../../../lib/features/cluster/plan/placement';
import { STARTING_STRATEGIES } from '../../../../../lib/features/cluster/enums';

const NAMES = ['a', 'b', 'c', 'd', 'e'];
const anyHost = fc.record({ node: fc.constantFrom('n1', 'n2', 'n3'), load: fc.nat(50) });
const anySituation = fc.record({
  strategy: fc.constantFrom(...STARTING_STRATEGIES),
  hosts: fc.array(anyHost, { maxLength: 4 }).map((all) => all.map((host, at) => ({ ...host, identifier: NAMES[at] }))),
  local: fc.constantFrom(...NAMES),
});
const anyDemands = fc.array(fc.record({ loading: fc.nat(60), eligible: fc.shuffledSubarray(NAMES) }), { maxLength: 6 });
const nodeLoad = (hosts, { node }) => hosts.reduce((sum, host) => sum + (host.node === node ? host.load : 0), 0);

test('each process goes to the best of the instances that may take it, and nowhere only if none may', () => {
  const check = (placementInput, demands) => {
    const { strategy, local } = placementInput;
    const hosts = structuredClone(placementInput.hosts);
    place(placementInput, demands).forEach((identifier, index) => {
      const { loading, eligible } = demands[index];
      const fitting = eligible
        .flatMap((name) => hosts.filter((host) => host.identifier === name))
        .filter(
          (host) => nodeLoad(hosts, host) + loading <= 100 && (strategy !== 'LOCAL' || host.identifier === local),
        );
      const chosen = fitting.find((host) => host.identifier === identifier);
      expect([identifier === undefined, chosen === undefined]).toEqual(Array(2).fill(fitting.length === 0));
      if (!chosen) return;
      const measure = (host) => (strategy.endsWith('_NODE') ? nodeLoad(hosts, host) : host.load);
      const best = strategy.startsWith('LESS') ? Math.min : Math.max;
      if (strategy.includes('LOADED')) expect(measure(chosen)).toBe(best(...fitting.map(measure)));
      else expect(chosen).toBe(fitting[0]);
      chosen.load += loading;
    });
  };
  fc.assert(fc.property(anySituation, anyDemands, check), { numRuns: 500 });
});

test('a confined application gets one instance or node, which can take all of it', () => {
  const check = (placementInput, distribution, demands) => {
    const area = confine(placementInput, distribution, demands, undefined);
    const hosts = placementInput.hosts.filter(({ identifier }) => area.includes(identifier));
    if (hosts.length === 0) return;
    expect(new Set(hosts.map((host) => (distribution === 'SINGLE_NODE' ? host.node : host.identifier))).size).toBe(1);
    const within = demands.map((each) => ({ ...each, eligible: each.eligible.filter((name) => area.includes(name)) }));
    expect(place({ ...placementInput, strategy: 'CONFIG' }, within)).not.toContain(undefined);
  };
  const anyDistribution = fc.constantFrom('SINGLE_INSTANCE', 'SINGLE_NODE');
  fc.assert(fc.property(anySituation, anyDistribution, anyDemands, check), { numRuns: 500 });
});

test('the six strategies differ where instances share nodes', () => {
  const loads = { a: ['n1', 20], b: ['n1', 5], c: ['n2', 10], d: ['n3', 30], e: ['n1', 25] };
  const hosts = Object.entries(loads).map(([identifier, [node, load]]) => ({ identifier, node, load }));
  const choice = (strategy) => place({ strategy, hosts, local: 'c' }, [{ loading: 1, eligible: NAMES }])[0];
  expect(STARTING_STRATEGIES.map(choice)).toEqual(['a', 'b', 'd', 'c', 'c', 'e']);
  expect(confine({ strategy: 'CONFIG', hosts }, 'SINGLE_NODE', [{ loading: 60, eligible: NAMES }])).toEqual(['c']);
  expect(confine({ strategy: 'CONFIG', hosts }, 'SINGLE_NODE', [], 'b')).toEqual(['a', 'b', 'e']);
});
