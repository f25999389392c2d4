// The .deb. docs/installation.md says how it lives beside Debian's `supervisor`.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { description, name, version } from '../../package.json';
import type { Target } from './targets';
import { copy, run, write } from './tools';
import { HOME } from './tree';

const SOURCES = 'scripts/package/debian';
const UNITS = 'usr/lib/systemd/system';
/** To dpkg, only a tilde puts a pre-release before its release. */
const DEBIAN_VERSION = version.replaceAll('-', '~');

const source = (file: string) => readFileSync(join(SOURCES, file), 'utf8');

export const debName = ({ debianArch }: Target) => `${name}_${DEBIAN_VERSION}_${debianArch}.deb`;

function addUnits(root: string): void {
  const unit = readFileSync('conf/systemd/supervisord.service', 'utf8')
    .replace(/^(#.*\n)+/, '')
    .replace(/\/usr\/local\/bin\/(\w+)/g, '/usr/bin/$1 -c /etc/supervisor/supervisord.conf')
    .replace('\n[Install]', `${source('supervisord.service.part')}\n[Install]`);
  write(join(root, UNITS, 'supervisord.service'), unit);
  // What has been set for Debian's unit, such as limits and variables, holds for ours.
  symlinkSync('/etc/systemd/system/supervisor.service.d', join(root, UNITS, 'supervisord.service.d'));
  // Drop-ins apply in the order of their names, and this has to be the last.
  write(join(root, UNITS, `supervisor.service.d/zz-${name}.conf`), source('supervisor.service.conf'));
  write(join(root, `usr/lib/systemd/system-generators/${name}`), source('generator'), 0o755);
  write(join(root, 'usr', HOME, 'debian/sync-units'), source('sync-units'), 0o755);
}

function addDocumentation(root: string): void {
  const [folder, home] = [join(root, 'usr/share/doc', name), join(root, 'usr', HOME)];
  const licences = ['LICENSE', 'dist/THIRD-PARTY-LICENSES.txt'].map((file) => readFileSync(join(home, file), 'utf8'));
  write(join(folder, 'copyright'), licences.join('\n'));
  write(join(folder, 'changelog.gz'), gzipSync(readFileSync('CHANGELOG.md'), { level: 9 }));
  symlinkSync(`../../../${HOME}/docs`, join(folder, 'manual'));
}

function control({ debianArch }: Target, bytes: number): string {
  const { DEBFULLNAME = `The ${name} contributors`, DEBEMAIL = 'root@localhost' } = process.env;
  return `Package: ${name}
Version: ${DEBIAN_VERSION}
Architecture: ${debianArch}
Maintainer: ${DEBFULLNAME} <${DEBEMAIL}>
Installed-Size: ${Math.ceil(bytes / 1024)}
Depends: libc6 (>= 2.28), libgcc-s1 | libgcc1, libstdc++6, init-system-helpers (>= 1.54~)
Suggests: supervisor
Section: admin
Priority: optional
Description: ${description.replace(/^A /, '').replace(/, written.*/, '')}
 Runs programs and keeps them running, with Supervisor's configuration files,
 commands, XML-RPC interface and event listeners.
 .
 It can be installed beside the supervisor package, whose commands it takes
 over until it is removed. Upgrading it restarts no program.
`;
}

async function addControlFiles(root: string, target: Target): Promise<void> {
  const files = (await run('find', join(root, 'usr'), '-type', 'f', '-printf', 'usr/%P\n')).trim().split('\n').sort();
  let bytes = 0;
  const sums = files.map((path) => {
    const content = readFileSync(join(root, path));
    bytes += content.length;
    return `${createHash('md5').update(content).digest('hex')}  ${path}\n`;
  });
  write(join(root, 'DEBIAN/md5sums'), sums.join(''));
  write(join(root, 'DEBIAN/control'), control(target, bytes));
  // preinst and postrm run while none of the package's files are there, so each script gets its own copy.
  for (const script of ['preinst', 'postinst', 'prerm', 'postrm']) {
    write(
      join(root, 'DEBIAN', script),
      source(script).replace('. ./common.sh\n', () => source('common.sh')),
      0o755,
    );
  }
}

/** `root` is a folder to make it in. */
export async function buildDeb(top: string, root: string, target: Target, output: string, quick: boolean) {
  for (const folder of ['etc/supervisor/conf.d', 'var/lib/supervisord-ts', 'var/log/supervisor'])
    mkdirSync(join(root, folder), { recursive: true });
  await run('cp', '-a', top, join(root, 'usr'));
  copy(join(SOURCES, 'supervisord.conf'), join(root, 'usr', HOME, 'debian/supervisord.conf'));
  addUnits(root);
  addDocumentation(root);
  await addControlFiles(root, target);
  await run('dpkg-deb', '--root-owner-group', ...(quick ? ['-Znone'] : ['-Zxz', '-z2']), '--build', root, output);
}
