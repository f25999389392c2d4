import { readFileSync } from 'node:fs';
import type { ProcessInfo } from '../../rpc/client/types';
import { Fault } from '../../rpc/contract/faults';
import { until } from '../support/workspace';
import type { SoakedDaemon } from './daemon';
import { GROUPS, PROCESSES_PER_GROUP } from './programs';

/** A whole number below the limit. */
export type Random = (limit: number) => number;

export function seededRandom(seed: number): Random {
  let state = seed >>> 0;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export interface Disturbance {
  readonly name: string;
  readonly weight: number;
  readonly run: (daemon: SoakedDaemon, random: Random) => Promise<unknown>;
}

const anyProcess = (random: Random) => `g${random(GROUPS)}:${random(PROCESSES_PER_GROUP)}`;

/** Commands race with one another, so a refusal for being in the wrong state is in order. Nothing else is. */
function ignoreWrongState(error: unknown): void {
  const reasons = ['NOT_RUNNING', 'ALREADY_STARTED', 'ABNORMAL_TERMINATION', 'SPAWN_ERROR'] as const;
  if (!(error instanceof Fault && reasons.some((reason) => error.is(reason)))) throw error;
}

const killPrograms: Disturbance['run'] = (daemon, random) =>
  daemon.withClient(async (client) => {
    for (let count = 0; count < 5; count++)
      await client.signalProcess(anyProcess(random), 'KILL').catch(ignoreWrongState);
  });

const concurrentCalls: Disturbance['run'] = (daemon, random) =>
  daemon.withClient((client) => {
    const calls = [
      () => client.getAllProcessInfo(),
      () => client.getProcessInfo(anyProcess(random)),
      () => client.tailProcessStdoutLog(anyProcess(random), 0, 5000),
      () => client.startProcess(anyProcess(random), false),
      (name = anyProcess(random)) => client.stopProcess(name).then(() => client.startProcess(name, false)),
    ];
    return Promise.all(Array.from({ length: 50 }, async () => calls[random(calls.length)]?.().catch(ignoreWrongState)));
  });

async function replaceGroup(daemon: SoakedDaemon, random: Random): Promise<void> {
  const name = `g${random(GROUPS)}`;
  await daemon.withClient(async (client) => {
    await client.reloadConfig();
    await client.stopProcessGroup(name);
    await client.removeProcessGroup(name);
    await client.addProcessGroup(name);
  });
}

async function reload(daemon: SoakedDaemon): Promise<void> {
  await daemon.withClient((client) => client.restart());
  await daemon.answers();
}

/** A program that ends just before the daemon does loses its last output, as docs/upgrades.md says. */
async function waitForDyingPrograms(daemon: SoakedDaemon): Promise<void> {
  await daemon.withClient(async (client) => {
    const isDying = ({ pid, statename }: ProcessInfo) =>
      statename === 'STOPPING' || (pid !== 0 && isDeadOrSignalled(pid));
    await until(async () => !(await client.getAllProcessInfo()).some(isDying), 'programs to finish ending');
    for (let group = 0; group < GROUPS; group++) await client.readProcessStdoutLog(`g${group}:0`, -1, 0);
  });
}

function isDeadOrSignalled(pid: number): boolean {
  try {
    return /^(State:\s+Z|ShdPnd:\s+0*[1-9a-f])/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return true;
  }
}

const relaunchAfter = (ending: (daemon: SoakedDaemon) => unknown) => async (daemon: SoakedDaemon) => {
  await waitForDyingPrograms(daemon);
  await daemon.end(() => ending(daemon));
  await daemon.launch();
};

export const EVERYDAY: readonly Disturbance[] = [
  { name: 'rounds of 5 kills', weight: 30, run: killPrograms },
  { name: 'storms of 50 calls', weight: 20, run: concurrentCalls },
  { name: 'groups replaced', weight: 4, run: replaceGroup },
  { name: 'logs reopened', weight: 4, run: (daemon) => Promise.resolve(process.kill(daemon.pid, 'SIGUSR2')) },
  { name: 'reloads', weight: 1, run: reload },
];

export const UPGRADE: Disturbance = { name: 'upgrades', weight: 6, run: (daemon) => daemon.control('upgrade') };

export const DAEMON_EXITS: readonly Disturbance[] = [
  { name: 'daemon kills', weight: 8, run: relaunchAfter((daemon) => process.kill(daemon.pid, 'SIGKILL')) },
  { name: 'shutdowns with --keep', weight: 3, run: relaunchAfter((daemon) => daemon.control('shutdown', '--keep')) },
];

/** Each kind comes once, and then they come at random by weight. */
export function* schedule(disturbances: readonly Disturbance[], random: Random): Generator<Disturbance> {
  const weighted = disturbances.flatMap((disturbance) => Array<Disturbance>(disturbance.weight).fill(disturbance));
  yield* disturbances;
  for (let next = weighted[random(weighted.length)]; next; next = weighted[random(weighted.length)]) yield next;
}
