import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import yargs from 'yargs/yargs';
import { writeConfig, type Keys } from '../support/config';
import { inWorkspace, residentMegabytes, until, type Workspace } from '../support/workspace';
import { EVERYDAY, DAEMON_EXITS, schedule, seededRandom, UPGRADE, type Disturbance, type Random } from './disturbances';
import { SoakedDaemon } from './daemon';
import { auditLogs, GROUPS, PROCESSES_PER_GROUP, writerSections } from './programs';

/** How much the lowest reading of memory may rise from the second quarter of a phase to the last. */
const MEMORY_GROWTH_LIMIT = 1.2;
/** V8's heap takes about this long to reach its working size. A shorter phase can catch only a gross leak. */
const WARM_UP = { seconds: 120, growthLimit: 1.75 };

interface Phase {
  readonly name: string;
  readonly share: number;
  readonly supervisord: Keys;
  readonly disturbances: readonly Disturbance[];
}

const PHASES: readonly Phase[] = [
  { name: 'one daemon', share: 0.5, supervisord: {}, disturbances: EVERYDAY },
  { name: 'upgrades', share: 0.2, supervisord: {}, disturbances: [...EVERYDAY, UPGRADE] },
  {
    name: 'adoption',
    share: 0.3,
    supervisord: { adopt: true, statedir: '%(here)s/state' },
    disturbances: [...EVERYDAY, UPGRADE, ...DAEMON_EXITS],
  },
];

async function allRunning(daemon: SoakedDaemon): Promise<void> {
  await daemon.withClient(async (client) => {
    await client.startAllProcesses(false);
    const states = async () => (await client.getAllProcessInfo()).map(({ statename }) => statename);
    await until(async () => (await states()).every((state) => state === 'RUNNING'), 'all to be RUNNING', 100);
  });
}

/** With no program running, and the lowest of some readings, since connections and files close in the background. */
async function descriptorsAtRest(daemon: SoakedDaemon): Promise<number> {
  await daemon.withClient((client) => client.stopAllProcesses());
  const readings = [];
  while (readings.length < 10) readings.push(await sleep(50).then(() => daemon.descriptors));
  return Math.min(...readings);
}

async function disturb(daemon: SoakedDaemon, { disturbances }: Phase, seconds: number, random: Random) {
  const counts = new Map<string, number>();
  const memory: number[] = [];
  const deadline = performance.now() + seconds * 1000;
  for (const { name, run } of schedule(disturbances, random)) {
    if (performance.now() > deadline && counts.size === disturbances.length) break;
    await run(daemon, random);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    memory.push(residentMegabytes(daemon.pid));
    await sleep(random(200));
  }
  const lowest = (from: number, to: number) => Math.min(...memory.slice(memory.length * from, memory.length * to));
  return { counts, memory: { early: lowest(0.25, 0.5), late: lowest(0.75, 1), peak: Math.max(...memory) } };
}

/** Returns what went wrong. */
async function soak(workspace: Workspace, phase: Phase, seconds: number, random: Random): Promise<string[]> {
  const daemon = new SoakedDaemon(workspace, writeConfig(workspace, writerSections(workspace), phase.supervisord));
  await daemon.launch();
  await allRunning(daemon);
  const descriptorsBefore = await descriptorsAtRest(daemon);
  await allRunning(daemon);
  const { counts, memory } = await disturb(daemon, phase, seconds, random);
  await allRunning(daemon);
  const programs = workspace.processes().length - 1;
  const descriptorsAfter = await descriptorsAtRest(daemon);
  const { zombies } = daemon;
  const exitCode = await daemon.end(() => process.kill(daemon.pid, 'SIGTERM'));
  const orphans = workspace.processes();
  const { lines, runs, rotations, problems } = await auditLogs(workspace);
  const errors = readFileSync(workspace.path('supervisord.log'), 'utf8').match(
    /^.* (ERRO|CRIT) (?!Server|Supervisor is).*/gm,
  );

  const megabytes = [memory.early, memory.late, memory.peak].map((value) => value.toFixed(0));
  console.log(`${phase.name}, ${seconds} s: ${[...counts].map(([name, count]) => `${count} ${name}`).join(', ')}`);
  console.log(`  ${lines} lines from ${runs} runs across ${rotations} rotations, ${problems.length} out of place`);
  console.log(
    `  ${zombies.length} zombies, ${orphans.length} orphans, descriptors ${descriptorsBefore} -> ${descriptorsAfter}`,
  );
  console.log(`  memory ${megabytes[0] ?? ''} -> ${megabytes[1] ?? ''} MB, peak ${megabytes[2] ?? ''} MB`);
  const growthLimit = seconds < WARM_UP.seconds ? WARM_UP.growthLimit : MEMORY_GROWTH_LIMIT;
  const checks: [failed: boolean, problem: string][] = [
    [lines === 0 || rotations === 0, 'nothing was logged, or nothing rotated'],
    [programs !== GROUPS * PROCESSES_PER_GROUP, `${programs} programs were alive`],
    [zombies.length + orphans.length > 0, `left behind: ${[...zombies, ...orphans].join(', ')}`],
    [descriptorsAfter > descriptorsBefore, 'descriptors leaked'],
    [phase.disturbances === EVERYDAY && memory.late > memory.early * growthLimit, 'memory grew'],
    [exitCode !== 0, `the daemon exited with ${String(exitCode)}`],
  ];
  return [...problems.slice(0, 20), ...(errors ?? []), ...checks.filter(([failed]) => failed).map(([, text]) => text)];
}

async function main(): Promise<void> {
  const { seconds, seed, only } = yargs(process.argv.slice(2))
    .scriptName('npm run soak --')
    .option('seconds', { default: 60, describe: 'How long to disturb the daemon, over all phases' })
    .option('seed', { default: 1, describe: 'Decides the order of the disturbances' })
    .option('only', { choices: PHASES.map(({ name }) => name), describe: 'Run one phase, for its share of the time' })
    .strict()
    .parseSync();
  for (const phase of PHASES.filter(({ name }) => name === (only ?? name))) {
    const problems = await inWorkspace((workspace) =>
      soak(workspace, phase, seconds * phase.share, seededRandom(seed)),
    );
    for (const problem of problems) console.error(`  FAILED: ${problem}`);
    if (problems.length > 0) process.exitCode = 1;
  }
}

void main();
