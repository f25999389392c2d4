// What must come of the processes of scenarios/phases.ts under the daemon that has taken them over.
import { readlinkSync } from 'node:fs';
import { expectConsecutive, untilLogGrows } from '../support/counter';
import { isAlive, isRoot } from '../support/daemon';

/** How long the timed phases last. The change of daemon has to fit into this. */
export const SECONDS = 25;

export const byName = (infos) => Object.fromEntries(infos.map((info) => [info.name, info]));
export const withoutTime = (info) => ({ ...info, now: 0, description: '' });

export async function expectOverridesKept(daemon) {
  const { scaled_2: added } = byName(await daemon.call('getAllProcessInfo'));
  expect(added).toMatchObject({ statename: 'RUNNING' });
  for (const name of ['disabled', 'scaled:scaled_1']) {
    expect(await daemon.info(name)).toMatchObject({ statename: 'STOPPED' });
    await expect(daemon.call('startProcess', name)).rejects.toThrow('disabled');
  }
}

/** `before` is what the released daemon last said of each process. */
export async function expectWaitsToEnd(daemon, before) {
  daemon.write('go', '');
  expect(await daemon.reaches('probing', 'RUNNING')).toMatchObject({ pid: before.probing.pid });
  await daemon.reaches('preparing', 'RUNNING');

  // A start that nobody asked for does not start what it depends on.
  expect(await daemon.info('needed')).toMatchObject({ statename: 'STOPPED' });
  await daemon.call('startProcess', 'needed');
  await daemon.reaches('respawning', 'RUNNING');

  if (isRoot) {
    process.kill(before.unknown.pid, 'SIGKILL');
    await daemon.reaches('unknown', 'STOPPED');
  }
}

export async function expectTimersToFire(daemon, before) {
  expect(await daemon.reaches('starting', 'RUNNING')).toMatchObject({ pid: before.starting.pid });
  expect((await daemon.reaches('abandoning', 'FATAL')).spawnerr).toContain('ready_check did not pass');
  for (const name of ['backoff', 'pausing', 'restarting']) await daemon.reaches(name, 'RUNNING');
  for (const name of ['stopping', 'draining', 'lingering']) await daemon.reaches(name, 'STOPPED');
  const ended = ['abandoning', 'restarting', 'stopping', 'draining'];
  expect(ended.filter((name) => isAlive(before[name].pid))).toEqual([]);
  expect(daemon.read('supervisord.log')).toMatch(/killing 'stopping' [^]*stopped: stopping [^]*stopped: draining /);

  const after = byName(await daemon.call('getAllProcessInfo'));
  expect(after.stopped).toMatchObject({ statename: 'STOPPED', start: 0 });
  for (const name of ['exited', 'fatal']) {
    expect(withoutTime(after[name])).toEqual(withoutTime(before[name]));
  }
}

export async function expectOutputToContinue(daemon) {
  await untilLogGrows(daemon, 'running.log');
  await daemon.call('stopProcess', 'running');
  expectConsecutive(daemon.read('running.log'));
}

export async function expectFastCgiSocketShared(daemon, before) {
  await daemon.call('stopProcess', 'fastcgi:fastcgi_0');
  await daemon.call('startProcess', 'fastcgi:fastcgi_0');
  const socketOf = ({ pid }) => readlinkSync(`/proc/${pid}/fd/0`);
  expect(socketOf(await daemon.info('fastcgi:fastcgi_0'))).toBe(socketOf(before.fastcgi_1));
}
