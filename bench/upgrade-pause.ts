// How long clients go unanswered during an upgrade, and how long a new daemon takes to adopt, with 500 programs.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../lib/os/installation';
import { SupervisorClient } from '../rpc/client/client';
import { section, writeConfig } from './support/config';
import { inWorkspace, until, type Workspace } from './support/workspace';

const PROGRAMS = 500;
const ROUNDS = 10;

async function start(workspace: Workspace, adopt: boolean) {
  const programs = Array.from({ length: PROGRAMS }, (_, index) =>
    section(`program:p${index}`, { command: 'sleep 3600', startsecs: 0 }),
  );
  const config = writeConfig(workspace, programs, adopt ? { adopt, statedir: '%(here)s/state' } : {});
  const began = performance.now();
  const daemon = workspace.spawn(packagePath('bin/supervisord'), ['-c', config]);
  const client = new SupervisorClient({ url: `unix://${workspace.path('socket')}` });
  workspace.onClose(() => client.close());
  await until(() => client.getPID(), 'an answer', 2);
  const answeredAfter = performance.now() - began;
  const infos = await until(async () => {
    const all = await client.getAllProcessInfo();
    return all.every(({ statename }) => statename === 'RUNNING') ? all : undefined;
  }, 'all to run');
  return { daemon, client, answeredAfter, pids: infos.map(({ pid }) => pid).join() };
}

/** The longest that a client which keeps asking has to wait. */
async function upgradePause(client: SupervisorClient): Promise<number> {
  const count = async () => (await client.call<{ count: number }>('extended.getUpgrades')).count;
  const before = await count();
  let longest = 0;
  const keepAsking = async () => {
    for (let now = before; now === before; await sleep(2)) {
      const asked = performance.now();
      now = await count();
      longest = Math.max(longest, performance.now() - asked);
    }
  };
  await Promise.all([client.call('extended.upgrade'), keepAsking()]);
  return longest;
}

async function upgrades(workspace: Workspace): Promise<number[]> {
  const { client } = await start(workspace, false);
  const samples = [];
  while (samples.length < ROUNDS) samples.push(await upgradePause(client));
  return samples;
}

async function adoptions(workspace: Workspace): Promise<number[]> {
  let current = await start(workspace, true);
  const { pids } = current;
  const samples = [];
  while (samples.length < ROUNDS) {
    current.daemon.kill('SIGKILL');
    await once(current.daemon, 'exit');
    current = await start(workspace, true);
    if (current.pids !== pids) throw new Error('a program was restarted');
    samples.push(current.answeredAfter);
  }
  return samples;
}

async function main(): Promise<void> {
  for (const [what, measure] of [
    ['pause in an upgrade', upgrades],
    ['from the start of an adopting daemon to its first answer', adoptions],
  ] as const) {
    const samples = (await inWorkspace(measure)).map(Math.round).sort((a, b) => a - b);
    console.log(`${what}: median ${samples[ROUNDS / 2] ?? 0} ms, from ${samples[0] ?? 0} to ${samples.at(-1) ?? 0}`);
  }
}

void main();
