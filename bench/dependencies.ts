// What dependencies cost at scale: the daemon's CPU time and peak memory for each operation, at two sizes.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../lib/os/installation';
import { SupervisorClient } from '../rpc/client/client';
import { section, writeConfig } from './support/config';
import { inWorkspace, until, type Workspace } from './support/workspace';

/** By program, what it depends on. */
type Shape = readonly (readonly [name: string, dependsOn: string | undefined])[];

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);
const unrelated = (count: number): Shape => numbered('p', count).map((name) => [name, undefined]);
const chain = (count: number): Shape =>
  numbered('p', count).map((name, index) => [name, index > 0 ? `p${index - 1}` : undefined]);
const eachOnEach = (count: number): Shape => [
  ...unrelated(count),
  ...numbered('app', count).map((name) => [name, numbered('p', count).join(',')] as const),
];

const SHAPES = {
  '5,000 with no dependencies': unrelated(5000),
  'a chain of 1,250': chain(1250),
  'a chain of 5,000': chain(5000),
  '200 that each need 200': eachOnEach(200),
  '400 that each need 400': eachOnEach(400),
};

function configure(workspace: Workspace, shape: Shape, seconds: number): string {
  const keys = { command: `sleep ${seconds}`, startsecs: 0, stdout_logfile: 'NONE', redirect_stderr: true };
  const programs = shape.map(([name, needs]) =>
    section(`program:${name}`, { ...keys, ...(needs && { depends_on: needs }) }),
  );
  return writeConfig(workspace, programs, { minfds: 16_000 });
}

function cpuSeconds(pid: number): number {
  const nanoseconds = (task: string) => parseInt(readFileSync(`/proc/${pid}/task/${task}/schedstat`, 'utf8'));
  return readdirSync(`/proc/${pid}/task`).reduce((sum, task) => sum + nanoseconds(task), 0) / 1e9;
}

const peakMegabytes = (pid: number) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;

async function measure(workspace: Workspace, shape: Shape): Promise<string[]> {
  const daemon = workspace.spawn(packagePath('bin/supervisord'), ['-c', configure(workspace, shape, 3600)]);
  const pid = daemon.pid ?? 0;
  const client = new SupervisorClient({ url: `unix://${workspace.path('socket')}` });
  workspace.onClose(() => client.close());
  const untilRunning = async () => {
    await until(() => client.getPID(), 'an answer');
    for (const name of shape
      .map(([each]) => each)
      .slice(-400)
      .reverse()) {
      while ((await client.call<unknown[]>('extended.waitForState', name, 'RUNNING')).length > 0);
    }
  };
  const change = async (method: string, seconds: number) => {
    configure(workspace, shape, seconds);
    const { state, cause } = await client.call<{ state: string; cause: string }>(method);
    if (state !== 'done') throw new Error(`${method}: ${state}: ${cause}`);
    await untilRunning();
  };
  const operations = {
    start: untilRunning,
    'stop all': () => client.stopAllProcesses(),
    'start all': () => client.startAllProcesses(),
    update: () => change('extended.update', 3601),
    apply: () => change('extended.apply', 3602),
  };
  const figures = [];
  let used = 0;
  for (const [name, operate] of Object.entries(operations)) {
    await operate();
    figures.push(`${name} ${(cpuSeconds(pid) - used).toFixed(1)} s, ${peakMegabytes(pid).toFixed(0)} MB`);
    used = cpuSeconds(pid);
  }
  const began = performance.now();
  await Promise.all([client.shutdown(), once(daemon, 'exit')]);
  return [...figures, `shutdown ${((performance.now() - began) / 1000).toFixed(1)} s by the clock`];
}

async function main(): Promise<void> {
  for (const [name, shape] of Object.entries(SHAPES)) {
    console.log(`${name}: ${(await inWorkspace((workspace) => measure(workspace, shape))).join('; ')}`);
  }
}

void main();
