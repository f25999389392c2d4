// Compiles the addon and the launcher for every platform that there is a compiler for, and names those that are left out.
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { machine as thisMachine } from 'node:os';
import { prebuiltAddon, thisPlatform } from '../../lib/os/addon-file';
import { packagePath } from '../../lib/os/installation';
import { prebuiltLauncher } from '../../lib/os/launcher';
import { CHECKOUT_HEADERS, compileAddon, compileLauncher, findCompiler, localCompilers } from '../build/addon';

const TARGETS = [
  { platform: 'linux-x64-glibc', compiler: 'x86_64-linux-gnu-gcc', packages: 'gcc-x86-64-linux-gnu' },
  { platform: 'linux-x64-musl', compiler: 'x86_64-linux-musl-gcc', packages: 'musl-dev:amd64' },
  { platform: 'linux-arm64-glibc', compiler: 'aarch64-linux-gnu-gcc', packages: 'gcc-aarch64-linux-gnu' },
  { platform: 'linux-arm64-musl', compiler: 'aarch64-linux-musl-gcc', packages: 'musl-dev:arm64' },
];

/** Linked statically, so one serves both C libraries. With musl it is far smaller. */
const LAUNCHERS = [
  { machine: 'x86_64', compilers: ['x86_64-linux-musl-gcc', 'x86_64-linux-gnu-gcc'] },
  { machine: 'aarch64', compilers: ['aarch64-linux-musl-gcc', 'aarch64-linux-gnu-gcc'] },
];

/** The minor version of the oldest glibc 2 that Node's own binaries run on. */
const OLDEST_GLIBC = 28;

function neededGlibc(file: string): number {
  const versions = readFileSync(file, 'latin1').matchAll(/GLIBC_2\.(\d+)/g);
  return Math.max(0, ...[...versions].map(([, minor]) => Number(minor)));
}

function prebuild({ platform, compiler, packages }: (typeof TARGETS)[number]): string {
  const found = findCompiler([compiler, ...(platform === thisPlatform() ? localCompilers() : [])]);
  if (!found) return `left out, for want of ${compiler} (on Debian: ${packages})`;
  const output = prebuiltAddon(platform);
  if (!compileAddon(found, CHECKOUT_HEADERS, output, ['-Werror', '-s'])) return `left out, as ${found} failed`;
  const glibc = neededGlibc(output);
  if (glibc > OLDEST_GLIBC) return `built, but needs glibc 2.${glibc}, which is newer than Node needs`;
  return glibc > 0 ? `built, for glibc 2.${glibc} and later` : 'built';
}

function prebuildLauncher({ machine, compilers }: (typeof LAUNCHERS)[number]): string {
  const found = findCompiler([...compilers, ...(machine === thisMachine() ? localCompilers() : [])]);
  if (!found) return `left out, for want of ${compilers.join(' or ')}`;
  const output = prebuiltLauncher(machine);
  if (!compileLauncher(found, output, ['-Werror', '-s', '-static'])) return `left out, as ${found} failed`;
  const licence = `/usr/share/doc/${found.includes('musl') ? 'musl-dev' : 'libc6'}/copyright`;
  if (!existsSync(licence)) return `built, but without the licence of the C library in it, for want of ${licence}`;
  copyFileSync(licence, `${output}.LICENSE`);
  return 'built';
}

process.chdir(packagePath());
rmSync('prebuilds', { recursive: true, force: true });
for (const target of TARGETS) console.error(`${target.platform}: ${prebuild(target)}`);
for (const launcher of LAUNCHERS) console.error(`launcher for ${launcher.machine}: ${prebuildLauncher(launcher)}`);
