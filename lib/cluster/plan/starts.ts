// Placement, applied to the rules and a picture of the cluster. Pure.
import type { Application, ClusterProcess } from '../picture/applications';
import type { Instance, Picture } from '../picture/picture';
import type { StartingStrategy } from '../vocabulary';
import { confine, place, type Demand, type Situation } from './placement';
import { startingRemedy } from './remedies';
import { startSteps } from './sequence';

/** A start that has been decided on, and may not show in the picture yet. */
export interface Assignment {
  readonly process: ClusterProcess;
  readonly identifier: string | undefined;
}

export interface Outlook {
  readonly picture: Picture;
  readonly pending: readonly Assignment[];
  readonly strategy: StartingStrategy;
  readonly local: string;
}

/** `#` and `@` give the nth process the nth instance. `#` goes round again where `@` runs out. */
function allowedInstances(picture: Picture, identifiers: readonly string[], index: number): Instance[] {
  const names = identifiers.filter((name) => name !== '#' && name !== '@');
  if (names.length === identifiers.length) return picture.resolve(names);
  const row = picture.resolve(names.length > 0 ? names : ['*']);
  const instance = row[identifiers.includes('@') ? index : index % row.length];
  return instance ? [instance] : [];
}

function allowedForApplication(picture: Picture, { name, rules }: Application): Instance[] {
  return allowedInstances(picture, rules.identifiers, Number(/[-_](\d+)$/.exec(name)?.[1]) - 1);
}

function allowedForProcess(picture: Picture, process: ClusterProcess): Instance[] {
  const application = picture.applications.get(process.group);
  if (application && application.rules.distribution !== 'ALL_INSTANCES') {
    return allowedForApplication(picture, application);
  }
  return allowedInstances(picture, process.rules.identifiers, process.reports[0]?.index ?? 0);
}

function demandOf(picture: Picture, process: ClusterProcess, area?: readonly string[]): Demand {
  const able = new Set(process.reports.filter(({ disabled }) => !disabled).map(({ identifier }) => identifier));
  const allowed = allowedForProcess(picture, process).map(({ identifier }) => identifier);
  const eligible = allowed.filter((identifier) => able.has(identifier) && (area?.includes(identifier) ?? true));
  return { loading: process.rules.loading, eligible };
}

/** Where it runs or is about to. */
function whereabouts({ picture, pending }: Outlook, { namespec, copies }: ClusterProcess): string | undefined {
  const promised = pending.find(({ process }) => process.namespec === namespec)?.identifier;
  return copies[0]?.identifier ?? (promised && picture.instance(promised)?.member?.identifier);
}

function situationOf({ picture, pending, strategy, local }: Outlook): Situation {
  const unseen = pending.filter(({ process }) => picture.processes.get(process.namespec)?.copies.length === 0);
  const available = picture.instances.filter(({ state, member }) => state === 'RUNNING' && !member?.leaving);
  const hosts = available.map(({ identifier, host, load }) => {
    const promised = unseen.filter((assignment) => assignment.identifier === identifier);
    return { identifier, node: host, load: promised.reduce((sum, { process }) => sum + process.rules.loading, load) };
  });
  return { strategy, hosts, local };
}

/** The instances to which these processes of one application must keep, or undefined if they need not. */
export function areaFor(outlook: Outlook, processes: readonly ClusterProcess[]): string[] | undefined {
  const application = outlook.picture.applications.get(processes[0]?.group ?? '');
  if (!application || application.rules.distribution === 'ALL_INSTANCES') return undefined;
  const occupied = application.processes.map((process) => whereabouts(outlook, process)).find(Boolean);
  const demands = processes.map((process) => demandOf(outlook.picture, process));
  return confine(situationOf(outlook), application.rules.distribution, demands, occupied);
}

/** What already runs stays where it is. */
export function assign(outlook: Outlook, processes: readonly ClusterProcess[], area?: readonly string[]): Assignment[] {
  const known = processes.map((process) => ({ process, identifier: whereabouts(outlook, process) }));
  const homeless = known.filter(({ identifier }) => identifier === undefined);
  const demands = homeless.map(({ process }) => demandOf(outlook.picture, process, area));
  const places = place(situationOf(outlook), demands);
  return known.map(({ process, identifier }) => ({ process, identifier: identifier ?? places.shift() }));
}

/** Where a start sequence would put each process if all went well. It ends early where the real one would. */
export function predictSequence(outlook: Outlook, { processes }: Application): Assignment[] {
  const steps = startSteps(processes);
  const area = areaFor(outlook, steps.flat());
  const assignments: Assignment[] = [];
  for (const step of steps) {
    const lasting = assignments.filter(({ process }) => !process.rules.waitExit);
    const made = assign({ ...outlook, pending: [...outlook.pending, ...lasting] }, step, area);
    assignments.push(...made);
    const unplaced = made.filter(({ identifier }) => identifier === undefined).map(({ process }) => process);
    if (startingRemedy(unplaced) !== 'CONTINUE') break;
  }
  return assignments;
}
