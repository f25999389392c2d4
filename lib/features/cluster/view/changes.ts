// What differs between two views of the cluster, as messages of Supvisors' event interface.
import { isDeepStrictEqual } from 'node:util';
import { systemClock } from '../../../os/clock';
import type { ProcessReport } from '../coordination/records';
import type { ClusterProcess } from './applications';
import type { ClusterView } from './cluster-view';
import {
  applicationStruct,
  clusterStruct,
  instanceFields,
  instanceStruct,
  processEventStruct,
  processStruct,
  type ApplicationStruct,
  type ClusterStruct,
  type InstanceStruct,
  type ProcessEventStruct,
  type ProcessStruct,
} from './structs';

export type ClusterChange =
  | { readonly header: 'supvisors'; readonly body: ClusterStruct }
  | { readonly header: 'instance'; readonly body: InstanceStruct }
  | { readonly header: 'application'; readonly body: ApplicationStruct }
  | { readonly header: 'process'; readonly body: ProcessStruct }
  | { readonly header: 'event'; readonly body: ProcessEventStruct };

const DELETED = -1;

function eventsOf(before: ClusterProcess | undefined, after: ClusterProcess | undefined): ProcessEventStruct[] {
  const onSameInstance = (process: ClusterProcess | undefined, { identifier }: ProcessReport) =>
    process?.reports.find((report) => report.identifier === identifier);
  const asItIs = (report: ProcessReport) =>
    processEventStruct(report, { ...report, expected: report.reason === '', now: systemClock.now() / 1000 });
  const changed = (after?.reports ?? []).flatMap((report) => {
    const earlier = onSameInstance(before, report);
    const fresh = report.changes.filter(({ now }) => !earlier?.changes.some((change) => change.now === now));
    if (fresh.length > 0) return fresh.map((change) => processEventStruct(report, change));
    return earlier?.state === report.state && earlier.disabled === report.disabled ? [] : asItIs(report);
  });
  const deleted = (before?.reports ?? []).filter((report) => !onSameInstance(after, report));
  return [...changed, ...deleted.map((report) => ({ ...asItIs(report), state: DELETED }))];
}

function* differences<Item, Struct>(
  before: ReadonlyMap<string, Item>,
  after: ReadonlyMap<string, Item>,
  struct: (item: Item) => Struct,
  whenDeleted: (item: Item) => Struct,
): Generator<Struct> {
  for (const [name, item] of after) {
    const [earlier, now] = [before.get(name), struct(item)];
    if (!earlier || !isDeepStrictEqual(struct(earlier), now)) yield now;
  }
  for (const [name, item] of before) if (!after.has(name)) yield whenDeleted(item);
}

export function* changesBetween(before: ClusterView, after: ClusterView): Generator<ClusterChange> {
  for (const namespec of new Set([...before.processes.keys(), ...after.processes.keys()])) {
    const events = eventsOf(before.processes.get(namespec), after.processes.get(namespec));
    for (const body of events) yield { header: 'event', body };
  }
  const processes = differences(before.processes, after.processes, processStruct, (process) => ({
    ...processStruct(process),
    statecode: DELETED,
    statename: 'DELETED',
  }));
  for (const body of processes) yield { header: 'process', body };
  const applications = differences(before.applications, after.applications, applicationStruct, (application) =>
    applicationStruct({ ...application, state: 'DELETED' }),
  );
  for (const body of applications) yield { header: 'application', body };
  const earlier = new Map(before.instances.map((each) => [each.identifier, instanceFields(before, each)]));
  for (const instance of after.instances) {
    if (isDeepStrictEqual(earlier.get(instance.identifier), instanceFields(after, instance))) continue;
    yield { header: 'instance', body: instanceStruct(after, instance) };
  }
  const body = clusterStruct(after);
  if (!isDeepStrictEqual(clusterStruct(before), body)) yield { header: 'supvisors', body };
}
