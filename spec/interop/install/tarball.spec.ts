import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { version } from '../../../package.json';
import { configure, ROOT, run } from '../../support/daemon';
import { expectSuccess, expectToSupervise, npm, project, snapshot, USER_ENV, withoutCompiler } from './support';

jest.setTimeout(600_000);

const PACKAGE = 'node_modules/supervisord-ts';
const checkout = mkdtempSync(join(tmpdir(), 'spec-'));
const tarball = join(checkout, `supervisord-ts-${version}.tgz`);
let packing;

beforeAll(() => {
  snapshot(checkout);
  symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
  const result = spawnSync('npm', ['pack', '--foreground-scripts'], { cwd: checkout, env: USER_ENV, encoding: 'utf8' });
  expectSuccess({ ...result, code: result.status });
  packing = result.stderr;
});
afterAll(() => rmSync(checkout, { recursive: true }));

/** With neither scripts nor a compiler. */
async function installed() {
  const files = project();
  const slim = withoutCompiler(files);
  expectSuccess(await npm(files.dir, ['install', '--ignore-scripts', tarball], slim));
  const inPackage = (name) => files.path(join(PACKAGE, name));
  const caches = () => readdirSync(inPackage('dist/supervisord')).filter((name) => name.endsWith('.cache'));
  const refusal = async () => {
    const args = ['-n', '-c', configure(files, [])];
    return run(inPackage('bin/supervisord'), args, { env: slim }).finished;
  };
  return { ...files, slim, inPackage, caches, refusal, bin: files.path('node_modules/.bin') };
}

test('runs without scripts, a compiler or any other package', async () => {
  const { bin, slim, path, caches, read } = await installed();
  await expectToSupervise(bin, slim);
  expect(readdirSync(path('node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['supervisord-ts']);
  expect(caches()).toEqual([]);
  expect(read(`${PACKAGE}/dist/THIRD-PARTY-LICENSES.txt`)).toMatch(/==== preact [^]*==== winston [^]*Permission is/);
});

test('carries one file of types, and the same bill of materials and source paths as a build elsewhere', async () => {
  const { inPackage } = await installed();
  const declarations = readdirSync(inPackage('.'), { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  expect(declarations).toEqual(['dist/types/index.d.ts']);
  const read = (folder, name) => JSON.parse(readFileSync(join(folder, 'dist', name), 'utf8'));
  const madeIn = (folder) => [read(folder, 'sbom.cdx.json'), read(folder, 'index.maps.json').maps['index.js'].sources];
  expect(madeIn(inPackage('.'))).toEqual(madeIn(ROOT));
});

test('carries four addons, for any glibc that Node runs on', async () => {
  const { inPackage } = await installed();
  const platforms = ['linux-arm64-glibc', 'linux-arm64-musl', 'linux-x64-glibc', 'linux-x64-musl'];
  const launchers = ['launcher-aarch64', 'launcher-x86_64'];
  expect(readdirSync(inPackage('prebuilds')).sort()).toEqual([
    ...launchers.flatMap((name) => [name, `${name}.LICENSE`]),
    ...platforms.map((name) => `${name}.node`),
  ]);
  for (const name of launchers) {
    const elf = execFileSync('readelf', ['-hd', inPackage(`prebuilds/${name}`)], { encoding: 'utf8' });
    expect(elf).toContain(name.includes('x86') ? 'X86-64' : 'AArch64');
    expect(elf).not.toContain('NEEDED');
  }
  for (const name of platforms) {
    const elf = execFileSync('readelf', ['-hd', inPackage(`prebuilds/${name}.node`)], { encoding: 'utf8' });
    expect(elf).toContain(name.includes('x64') ? 'X86-64' : 'AArch64');
    expect(elf).toContain(name.includes('musl') ? '[libc.so]' : '[libc.so.6]');
  }
  expect(packing.match(/glibc: built, for glibc/g)).toHaveLength(2);
});

test('packing names what it has no compiler for', async () => {
  const args = ['--import', 'tsx', 'scripts/pack/prebuilds.ts'];
  const { code, stderr } = await run('node', args, { cwd: checkout, env: withoutCompiler(project()) }).finished;
  expect(stderr).toContain('linux-arm64-glibc: left out, for want of aarch64-linux-gnu-gcc');
  expect(code).toBe(0);
});

test('the install script writes code caches for this Node, and succeeds if it cannot', async () => {
  const { dir, slim, path, caches } = await installed();
  expectSuccess(await npm(dir, ['rebuild'], { ...slim, TMPDIR: path('x'.repeat(120)) }));
  expect(caches()).toEqual([]);
  expectSuccess(await npm(dir, ['rebuild'], slim));
  expect(caches()).toContain(`main.${version}-node-${process.version}-${process.arch}.cache`);
});

test.each([
  ['missing', (file) => rmSync(file), /has no native addon for linux-\w+-glibc/],
  ['unusable', (file) => writeFileSync(file, 'not a library'), /the native addon does not load/],
])('an addon that is %s is explained, and compiled once there is a compiler', async (_, spoil, explanation) => {
  const { dir, bin, slim, inPackage, refusal } = await installed();
  spoil(inPackage(`prebuilds/linux-${process.arch}-glibc.node`));
  const { code, stderr } = await refusal();
  expect(code).toBe(2);
  expect(stderr).toMatch(explanation);
  expect(stderr).toContain(`node ${inPackage('dist/install.js')}`);
  const failure = { code: 1, stderr: expect.stringContaining('there is no C compiler') };
  expect(await npm(dir, ['rebuild'], slim)).toMatchObject(failure);
  expectSuccess(await npm(dir, ['rebuild']));
  await expectToSupervise(bin, slim);
});

test('the library has named exports and types, for CommonJS and ES modules', async () => {
  const { dir, path, write } = await installed();
  mkdirSync(path('node_modules/@types'));
  symlinkSync(join(ROOT, 'node_modules/@types/node'), path('node_modules/@types/node'));
  const source = `import { embed, Fault, listen, SupervisorClient } from 'supervisord-ts';
    export const pid = (client: SupervisorClient): Promise<number> => client.getPID();
    // @ts-expect-error
    export const wrong = (client: SupervisorClient): Promise<string> => client.getPID();
    console.log([embed, Fault, listen, SupervisorClient].map((each) => typeof each).join());`;
  const sources = [write('a.cts', source), write('a.mts', source)];
  const node = (...args) => run('node', args, { cwd: dir }).finished;
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  expectSuccess(await node(tsc, '--strict', '--module', 'node16', '--lib', 'es2022', ...sources));
  for (const file of ['a.cjs', 'a.mjs'])
    expect((await node(file)).stdout).toBe('function,function,function,function\n');
});
