// The end of each run: disturbances cease, the config is mended and applied, all is started, and the daemon shuts down.
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { ChangeReport } from '../../rpc/contract/schemas/changes';
import type { Call } from './clients';
import { edited, isProgram, type Sections } from './history';
import { dependenciesOf } from './invariants/relations';
import { SIGTERM } from './machine/kernel';
import { MISSING_APP } from './programs';
import type { World } from './world';

/** Far longer than any chain of pauses, timeouts and hooks in a generated config. */
const PATIENCE_MILLISECONDS = 300_000;

const SETTLES = 'it settles once disturbances end';

/** These wait for a start, which has no time limit while a dependency is stopped or not in use. */
const WAITS_FOR_START = /^(supervisor\.start|extended\.(re)?start$|stock restart|supvisors\.((re)?start|update))/;

/** For what is stopped or not in use, or in a cycle that groups from different editions of the config have formed. */
function waitsForAdministrator(world: World, process: ManagedProcess, waiting: ManagedProcess[] = []): boolean {
  if (process.record.phase.kind !== 'preparing') return false;
  if (waiting.includes(process)) return true;
  return process.settings.dependsOn.some((name) => {
    const needed = dependenciesOf(world, name);
    return (
      needed?.some((each) => each.state === 'STOPPED' || waitsForAdministrator(world, each, [...waiting, process])) ??
      true
    );
  });
}

function isAtRest(world: World, process: ManagedProcess): boolean {
  const { record, settings } = process;
  if (waitsForAdministrator(world, process)) return true;
  return ['stopped', 'exited', 'fatal', ...(settings.oneshot ? [] : ['running'])].includes(record.phase.kind);
}

function unfinished(world: World): string | undefined {
  const { daemon, supervisor, clients, processes } = world;
  if (!daemon || !supervisor || supervisor.shuttingDown || clients.server?.isHeld !== false) return 'no daemon serves';
  const busy = processes.find((process) => !isAtRest(world, process));
  if (busy) return `${busy.fullName} is still ${busy.record.phase.kind} ${busy.statusNote}`;
  const mayWait = processes.some((process) => waitsForAdministrator(world, process));
  const call = [...clients.unanswered.keys()].find(({ method }) => !(mayWait && WAITS_FOR_START.test(method)));
  if (call) return `${String(call)} has no answer`;
  if (clients.hasUnread) return 'a call has not been read';
  return daemon.service?.isChanging ? 'a reload is under way' : undefined;
}

async function settle(world: World): Promise<void> {
  if (await world.loop.runFor(PATIENCE_MILLISECONDS, () => unfinished(world) === undefined)) return;
  const problem = unfinished(world) ?? '';
  world.fail(problem.endsWith('has no answer') ? 'every call is answered' : SETTLES, problem);
}

async function attempt(world: World, method: string, ...params: unknown[]): Promise<Call | undefined> {
  let answered: Call | undefined;
  world.loop.after(0, () => void world.clients.call(method, params).then((call) => (answered = call)));
  await world.loop.runFor(PATIENCE_MILLISECONDS, () => answered !== undefined);
  if (!answered) world.fail('every call is answered', `the last ${method} has no answer`);
  return answered;
}

/** Fails the run unless the call succeeds. */
async function ask(world: World, method: string, ...params: unknown[]): Promise<void> {
  const fault = (await attempt(world, method, ...params))?.fault;
  if (fault !== undefined) world.fail(SETTLES, `the last ${method} failed: ${fault}`);
}

/** An essential job would rightly end the daemon each time that it starts. */
function mended(config: Sections): Sections {
  const programs = Object.keys(config).filter(isProgram);
  return edited(config, Object.fromEntries(programs.map((name) => [name, { essential: null }])));
}

function calmDown(world: World): void {
  world.isCalm = true;
  world.kernel.disk.isFull = false;
  world.kernel.disk.put(MISSING_APP, '', 0o755);
  Object.assign(world.failsUntil, { 'fail hooks': 0, 'fail forks': 0, 'fill the disk': 0 });
  for (const { process } of world.programs) process.residentPages = 1;
  world.writeConfig(mended(world.config));
  world.startDaemon();
}

/** What is disabled can make an apply fail, but is enabled only after one, since it may still be essential. */
async function applyAndEnable(world: World): Promise<void> {
  let cause = '';
  for (let attempts = Object.keys(world.config).length + 2; attempts > 0; attempts--) {
    const answer = await attempt(world, 'extended.apply', [], 1, 0, false);
    const report = answer?.result as ChangeReport | undefined;
    cause = answer?.fault ?? report?.cause ?? '';
    const disabled = world.processes.filter(({ forbidden }) => forbidden);
    for (const { fullName } of disabled) await ask(world, 'extended.enable', fullName);
    if (report?.state === 'done') return;
    if (disabled.length === 0) break;
  }
  world.fail('the mended config can be applied', `the last apply failed: ${cause}`);
}

/** Goes by the text of the config, and not by what the daemon makes of it. */
function checkCommands(world: World): void {
  const commands = Object.values(world.config).map(({ command }) => command);
  const outdated = world.programs.find(
    ({ role, process }) => role !== 'job' && !commands.includes(process.argv.join(' ')),
  );
  if (outdated) world.fail('what runs is what was applied', `${outdated.name} still runs an old command`);
}

async function recover(world: World): Promise<void> {
  await applyAndEnable(world);
  await ask(world, 'supervisor.startAllProcesses');
  await settle(world);
  checkCommands(world);
  const down = world.processes.find(({ state, settings }) => !settings.oneshot && state !== 'RUNNING');
  if (!down) return;
  const { fullName, state, record, statusNote } = down;
  world.fail('every service can be started', `${fullName} is ${state}: ${record.spawnError || statusNote}`);
}

export async function finish(world: World): Promise<void> {
  calmDown(world);
  await settle(world);
  // What is under way at this moment may yet fail, or take the daemon down.
  await world.loop.runFor(2500);
  await settle(world);
  world.emit('settled');
  if (!world.violation) await recover(world);
  world.restartsDaemon = false;
  world.daemon?.process.onSignal(SIGTERM);
  if (await world.loop.runFor(PATIENCE_MILLISECONDS, () => !world.daemon)) return;
  world.fail(SETTLES, 'the shutdown does not end');
}
