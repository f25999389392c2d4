// Throwaway machines for the packages that scripts/test-packages has made. Nothing is installed on this one.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { childrenOf, ROOT, run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

export const archive = (arch) => join(ROOT, `build/packages/supervisord-ts-${version}-linux-${arch}.tar.gz`);
export const deb = (arch) => join(ROOT, `build/packages/supervisord-ts_${version.replaceAll('-', '~')}_${arch}.deb`);
export const debianRoot = (name) => join(ROOT, 'build/roots', name);
export const CONFIG = '/etc/supervisor/supervisord.conf';

export function outputOf({ code, stdout, stderr }) {
  if (code !== 0) throw new Error(`exit code ${code}\n${stdout}${stderr}`);
  return stdout.trim();
}

export const onHost = async (command, ...args) => outputOf(await run(command, args).finished);

/** Copies a root that has /supervisor.deb, and adds ours as /ours.deb. */
export async function copyRoot(name) {
  const files = scratch();
  await onHost('cp', '-a', `${debianRoot(name)}/.`, files.dir);
  await onHost('cp', deb('amd64'), files.path('ours.deb'));
  return files;
}

/** A root with this machine's `sleep`, and of libraries only the C and C++ ones. It has no shell and no /etc. */
export function bareRoot() {
  const files = scratch();
  const names = ['libc.so.6', 'libm.so.6', 'libdl.so.2', 'libpthread.so.0', 'libstdc++.so.6', 'libgcc_s.so.1'];
  const libraries = ['/lib64/ld-linux-x86-64.so.2', ...names.map((name) => `/lib/x86_64-linux-gnu/${name}`)];
  execFileSync('cp', ['--parents', '--dereference', '/bin/sleep', ...libraries, files.dir]);
  for (const name of ['tmp', 'run', 'proc', 'dev', 'opt']) mkdirSync(files.path(name));
  return files;
}

/** Since Linux 6.7, a user namespace can have a table of interpreters of its own. */
const EMULATE_ARM64 = `mount -t binfmt_misc none /proc/sys/fs/binfmt_misc
cat /usr/lib/binfmt.d/qemu-aarch64.conf >/proc/sys/fs/binfmt_misc/register`;

/** Gives the root its own processes, mounts and network, all of which end with the test. */
export async function startContainer(files, { emulate = false } = {}) {
  const script = `set -e
    ${emulate ? EMULATE_ARM64 : ''}
    ip link set lo up
    mount -t proc proc "$0/proc"
    for name in null urandom; do [ -e "$0/dev/$name" ] || touch "$0/dev/$name"; mount --bind /dev/$name "$0/dev/$name"; done
    echo ready
    while :; do sleep 600 & wait; done`;
  const namespaces = ['--mount', '--pid', '--net', ...(emulate ? ['--user'] : [])];
  const options = ['--fork', ...(emulate ? ['--map-root-user'] : [])];
  const container = run('unshare', [...namespaces, ...options, 'bash', '-c', script, files.dir]);
  await Promise.race([until(() => container.stdout), container.finished.then(outputOf)]);
  const enter = ['-t', String(childrenOf(container.pid)[0]), '--preserve-credentials', ...namespaces];
  const env = { PATH: '/usr/sbin:/usr/bin:/sbin:/bin', DEBIAN_FRONTEND: 'noninteractive' };
  const attempt = (...words) => run('nsenter', [...enter, 'chroot', files.dir, ...words], { env }).finished;
  const exec = async (...words) => outputOf(await attempt(...words));
  return { ...files, attempt, exec, sh: (line) => exec('sh', '-ec', line) };
}
