import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { configure, program } from '../support/daemon';
import { until } from '../support/until';
import { archive, onHost } from './support';

/** Writes /supervisord.conf, with paths as they are inside the root. */
export function configureRoot(root, sections) {
  const inside = { ...root, write: (name, text) => root.write(name, text.replaceAll('@DIR@', '/run')) };
  configure(inside, sections);
}

export async function unpack(root, arch, folder) {
  mkdirSync(root.path(folder), { recursive: true });
  await onHost('tar', '-xzf', archive(arch), '-C', root.path(folder));
}

/** Starts in the background through a link, and upgrades by switching the link. */
export async function expectToRunAndUpgrade(root, arch) {
  const ctl = (...words) => root.exec('/opt/current/bin/supervisorctl', '-c', '/supervisord.conf', ...words);
  await unpack(root, arch, 'opt/old');
  symlinkSync('old/supervisord-ts', root.path('opt/current'));
  configureRoot(root, [program('a', '/bin/sleep 600')]);
  await root.exec('/opt/current/bin/supervisord', '-c', '/supervisord.conf');
  await until(async () => /^a +RUNNING/.test(await ctl('status')));
  const pids = async () => [await ctl('pid'), await ctl('pid', 'a')];
  const before = await pids();

  await unpack(root, arch, 'opt/new');
  symlinkSync('new/supervisord-ts', root.path('opt/next'));
  renameSync(root.path('opt/next'), root.path('opt/current'));
  rmSync(root.path('opt/old'), { recursive: true });
  expect(await ctl('upgrade')).toMatch(/^Upgraded/);
  expect(await pids()).toEqual(before);
  expect(await ctl('restart', 'a')).toBe('a: stopped\na: started');
  expect(await ctl('shutdown')).toBe('Shut down');
}
