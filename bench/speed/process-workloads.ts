// Workloads that all three process managers can run.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { residentMegabytes, type Workspace } from '../support/workspace';
import { milliseconds, programs, repeat, type Samples } from './measure';
import type { Subject } from './subjects';

const IDLE_SECONDS = 5;

export async function oneProgram(subject: Subject, workspace: Workspace): Promise<Samples> {
  const rings = workspace.doorbell('bell');
  const reporter = ['/bin/sh', '-c', `echo $$ >${workspace.path('bell')} && exec sleep 3600`];
  const launch = subject.prepare(workspace, programs(1, reporter));
  const began = performance.now();
  const daemon = launch();
  let pid = Number(await rings());
  const firstProgram = [performance.now() - began];
  await daemon.allRunning();
  const status = await repeat(5, () => milliseconds(() => daemon.status()));
  const replace = await repeat(2, async () => {
    await sleep(1500);
    process.kill(pid, 'SIGKILL');
    return milliseconds(async () => (pid = Number(await rings())));
  });
  const memory1 = [residentMegabytes(daemon.pid())];
  await daemon.shutDown();
  return { firstProgram, status, replace, memory1 };
}

function cpuMilliseconds(pid: number): number {
  const threads = readdirSync(`/proc/${pid}/task`);
  return threads.reduce(
    (sum, id) => sum + parseInt(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8')) / 1e6,
    0,
  );
}

async function startAndStop(subject: Subject, workspace: Workspace, count: number) {
  const launch = subject.prepare(workspace, programs(count));
  const began = performance.now();
  const daemon = launch();
  await daemon.allRunning();
  const start = performance.now() - began;
  await sleep(2000);
  const memory = residentMegabytes(daemon.pid());
  return { start: [start], memory: [memory], stop: [await milliseconds(() => daemon.shutDown())] };
}

export async function manyPrograms(subject: Subject, workspace: Workspace): Promise<Samples> {
  const { start, stop, memory } = await startAndStop(subject, workspace, 500);
  return { start500: start, stop500: stop, memory500: memory };
}

export async function thousandsOfPrograms(subject: Subject, workspace: Workspace): Promise<Samples> {
  const { start, stop, memory } = await startAndStop(subject, workspace, 5000);
  return { start5000: start, stop5000: stop, memory5000: memory };
}

export async function idling(subject: Subject, workspace: Workspace): Promise<Samples> {
  const daemon = subject.prepare(workspace, programs(500))();
  await daemon.allRunning();
  // V8 tidies its heap once, some seconds after the work is over.
  await sleep(15_000);
  const idle = await repeat(3, async () => {
    const before = cpuMilliseconds(daemon.pid());
    await sleep(IDLE_SECONDS * 1000);
    return (cpuMilliseconds(daemon.pid()) - before) / IDLE_SECONDS;
  });
  return { idle };
}
