// Placement, applied to the rules and a view of the cluster. Pure.
import type { Application, ClusterProcess } from '../view/applications';
import type { Instance, ClusterView } from '../view/cluster-view';
import type { StartingStrategy } from '../enums';
import { confine, place, type Demand, type PlacementInput } from './placement';
import { startingFailureStrategy } from './failure-strategies';
import { startSteps } from './sequence';

/** A start that has been decided on, and may not show in the view yet. */
export interface Assignment {
  readonly process: ClusterProcess;
  readonly identifier: string | undefined;
}

export interface PlanningInput {
  readonly view: ClusterView;
  readonly pending: readonly Assignment[];
  readonly strategy: StartingStrategy;
  readonly local: string;
}

/** `#` and `@` give the nth process the nth instance. `#` goes round again where `@` runs out. */
function allowedInstances(view: ClusterView, identifiers: readonly string[], index: number): Instance[] {
  const names = identifiers.filter((name) => name !== '#' && name !== '@');
  if (names.length === identifiers.length) return view.resolve(names);
  const row = view.resolve(names.length > 0 ? names : ['*']);
  const instance = row[identifiers.includes('@') ? index : index % row.length];
  return instance ? [instance] : [];
}

function allowedForApplication(view: ClusterView, { name, rules }: Application): Instance[] {
  return allowedInstances(view, rules.identifiers, Number(/[-_](\d+)$/.exec(name)?.[1]) - 1);
}

function allowedForProcess(view: ClusterView, process: ClusterProcess): Instance[] {
  const application = view.applications.get(process.group);
  if (application && application.rules.distribution !== 'ALL_INSTANCES') {
    return allowedForApplication(view, application);
  }
  return allowedInstances(view, process.rules.identifiers, process.reports[0]?.index ?? 0);
}

function demandOf(view: ClusterView, process: ClusterProcess, area?: readonly string[]): Demand {
  const able = new Set(process.reports.filter(({ disabled }) => !disabled).map(({ identifier }) => identifier));
  const allowed = allowedForProcess(view, process).map(({ identifier }) => identifier);
  const eligible = allowed.filter((identifier) => able.has(identifier) && (area?.includes(identifier) ?? true));
  return { loading: process.rules.loading, eligible };
}

/** Where it runs or is about to. */
function locationOf({ view, pending }: PlanningInput, { namespec, copies }: ClusterProcess): string | undefined {
  const promised = pending.find(({ process }) => process.namespec === namespec)?.identifier;
  return copies[0]?.identifier ?? (promised && view.instance(promised)?.member?.identifier);
}

function placementInputOf({ view, pending, strategy, local }: PlanningInput): PlacementInput {
  const unseen = pending.filter(({ process }) => view.processes.get(process.namespec)?.copies.length === 0);
  const available = view.instances.filter(({ state, member }) => state === 'RUNNING' && !member?.leaving);
  const hosts = available.map(({ identifier, host, load }) => {
    const promised = unseen.filter((assignment) => assignment.identifier === identifier);
    return { identifier, node: host, load: promised.reduce((sum, { process }) => sum + process.rules.loading, load) };
  });
  return { strategy, hosts, local };
}

/** The instances to which these processes of one application must keep, or undefined if they need not. */
export function areaFor(planningInput: PlanningInput, processes: readonly ClusterProcess[]): string[] | undefined {
  const application = planningInput.view.applications.get(processes[0]?.group ?? '');
  if (!application || application.rules.distribution === 'ALL_INSTANCES') return undefined;
  const occupied = application.processes.map((process) => locationOf(planningInput, process)).find(Boolean);
  const demands = processes.map((process) => demandOf(planningInput.view, process));
  return confine(placementInputOf(planningInput), application.rules.distribution, demands, occupied);
}

/** What already runs stays where it is. */
export function assign(
  planningInput: PlanningInput,
  processes: readonly ClusterProcess[],
  area?: readonly string[],
): Assignment[] {
  const known = processes.map((process) => ({ process, identifier: locationOf(planningInput, process) }));
  const unplaced = known.filter(({ identifier }) => identifier === undefined);
  const demands = unplaced.map(({ process }) => demandOf(planningInput.view, process, area));
  const places = place(placementInputOf(planningInput), demands);
  return known.map(({ process, identifier }) => ({ process, identifier: identifier ?? places.shift() }));
}

/** Where a start sequence would put each process if all went well. It ends early where the real one would. */
export function predictSequence(planningInput: PlanningInput, { processes }: Application): Assignment[] {
  const steps = startSteps(processes);
  const area = areaFor(planningInput, steps.flat());
  const assignments: Assignment[] = [];
  for (const step of steps) {
    const lasting = assignments.filter(({ process }) => !process.rules.waitExit);
    const made = assign({ ...planningInput, pending: [...planningInput.pending, ...lasting] }, step, area);
    assignments.push(...made);
    const unplaced = made.filter(({ identifier }) => identifier === undefined).map(({ process }) => process);
    if (startingFailureStrategy(unplaced) !== 'CONTINUE') break;
  }
  return assignments;
}
