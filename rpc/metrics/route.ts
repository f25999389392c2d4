import { Counter, Gauge, Registry } from 'prom-client';
import type { ListenerPool } from '../../lib/features/listeners/pool';
import type { ResourceUsage } from '../../lib/features/stats/usage';
import { LISTENERS, STATISTICS } from '../../lib/features/table';
import { VERSION } from '../../lib/os/installation';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { ProcessDetails } from '../contract/schemas/extended';
import { reply, type Exchange } from '../http/exchange';
import { processDetails } from '../process-details';

type Labels = Record<string, string>;
type Subject<Source> = readonly [labels: Labels, source: Source];
/** A name that ends in `_total` makes a counter. A value of undefined leaves the series out. */
type Metric<Source> = readonly [name: string, help: string, value: (source: Source) => number | undefined];

/** As node_exporter counts them. */
const UP_STATES = ['STARTING', 'RUNNING', 'STOPPING'];
const isUp = ({ statename }: ProcessDetails) => UP_STATES.includes(statename);

const PROCESS_METRICS: readonly Metric<ProcessDetails & ResourceUsage>[] = [
  ['node_supervisord_up', 'Whether the process is starting, running or stopping.', (each) => Number(isUp(each))],
  ['node_supervisord_state', "The code of the process's state.", (each) => each.state],
  ['node_supervisord_exit_status', 'The exit status of a process that has ended.', (each) => each.exitstatus],
  ['node_supervisord_start_time_seconds', 'When it was started.', (each) => (isUp(each) ? each.start : undefined)],
  ['supervisord_process_restarts_total', 'Spawns after the first.', (each) => each.restarts],
  ['supervisord_process_healthy', 'Whether it is running and passes its checks.', (each) => Number(each.healthy)],
  ['supervisord_process_cpu_seconds_total', 'CPU time seen in its process tree.', (each) => each.cpuSeconds],
  ['supervisord_process_resident_memory_bytes', 'Resident memory of its process tree.', (each) => each.memoryBytes],
];

const OUTPUT_METRICS: readonly Metric<{ bytes: number }>[] = [
  ['supervisord_process_log_bytes_total', 'Bytes that the process has written to a channel.', ({ bytes }) => bytes],
];

const POOL_METRICS: readonly Metric<ListenerPool>[] = [
  ['supervisord_listener_queued_events', 'Events that wait for a listener of the pool.', (pool) => pool.queued],
  ['supervisord_listener_dropped_events_total', 'Events lost to a full buffer.', (pool) => pool.dropped],
];

const DAEMON_METRICS: readonly Metric<NodeJS.Process>[] = [
  ['supervisord_build_info', 'The version of supervisord-ts, as a label.', () => 1],
];

function register<Source>(registry: Registry, metrics: readonly Metric<Source>[], subjects: Subject<Source>[]): void {
  const labelNames = Object.keys(subjects[0]?.[0] ?? {});
  for (const [name, help, valueOf] of subjects.length > 0 ? metrics : []) {
    const options = { name, help, labelNames, registers: [registry] };
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const [labels, source] of subjects) {
      const value = valueOf(source);
      if (value !== undefined) metric.inc(labels, value);
    }
  }
}

const labelsOf = ({ settings }: ManagedProcess) => ({ group: settings.groupName, name: settings.name });

/** Reads /proc once, without starting the periodic sampling. */
export async function serveMetrics({ response, context: { supervisor } }: Exchange): Promise<void> {
  const usage = [...(await (await supervisor.feature(STATISTICS)).meter.read())];
  const processes = usage.map(
    ([each, used]) => [labelsOf(each), { ...processDetails(supervisor, each), ...used }] as const,
  );
  const outputs = usage.flatMap(([each]) =>
    (['stdout', 'stderr'] as const).map((channel) => [{ ...labelsOf(each), channel }, each.child[channel]] as const),
  );
  const pools = [...(supervisor.attached(LISTENERS)?.pools ?? [])].map(([group, pool]) => [{ group }, pool] as const);

  const registry = new Registry();
  register(registry, PROCESS_METRICS, processes);
  register(registry, OUTPUT_METRICS, outputs);
  register(registry, POOL_METRICS, pools);
  register(registry, DAEMON_METRICS, [[{ version: VERSION }, process]]);
  reply(response, 200, registry.contentType, await registry.metrics());
}
