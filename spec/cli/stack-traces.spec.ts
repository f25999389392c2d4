import { chmodSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, configure, control, ROOT, run, section, testAsRoot } from '../support/daemon';
import { install } from '../support/handover';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const PLUGIN = `exports.make = () => ({
  fail: () => { throw new TypeError('on purpose'); },
  crash: () => { const error = new TypeError('uncaught'); setImmediate(() => { throw error; }); },
});`;

function withPlugin(files, options) {
  const factory = `${files.write('plugin.js', PLUGIN)}:make`;
  return configure(files, [section('rpcinterface:x', { 'supervisor.rpcinterface_factory': factory })], options);
}

/** A daemon with an installation of its own. */
async function start(supervisord = {}) {
  const files = scratch();
  chmodSync(files.dir, 0o777);
  run(install(files, 'package'), ['-n', '-c', withPlugin(files, { supervisord })], { cwd: files.dir });
  const { call, logged } = control(files);
  await until(() => call('getPID'), 'the daemon to answer');
  async function traceOf(method) {
    await call(method).catch((fault) => expect(method === 'x.fail' && fault.message).toMatch(/FAILED/));
    return logged(/TypeError: .*\n +at /);
  }
  return { files, traceOf, lazyFile: files.path('package/dist/supervisord/lazy.js') };
}

/** The text of each source line that the trace names, by file. */
function sourceLines(trace) {
  const frames = [...trace.matchAll(/^ +at (?:.* \(|async )?([\w/-]+\.ts):(\d+)\)?$/gm)].reverse();
  const lineOf = (file, line) => readFileSync(join(ROOT, file), 'utf8').split('\n')[line - 1];
  return Object.fromEntries(frames.map(([, file, line]) => [file, lineOf(file, line)]));
}

// Plug-ins are loaded on demand, and the method table is always there.
const IN_LAZY_CHUNK = 'rpc/plugins.ts';
const IN_MAIN = 'rpc/methods/method-table.ts';

function expectSources(trace) {
  const call = expect.stringMatching(/\brun\b.*\(/);
  expect(sourceLines(trace)).toMatchObject({ [IN_LAZY_CHUNK]: call, [IN_MAIN]: call });
  expect(trace).toMatch(/plugin\.js:[23]:\d+/);
  expect(trace).not.toContain('/dist/');
}

test.each(['x.fail', 'x.crash'])('the log names source files and lines after %s', async (method) => {
  expectSources(await (await start()).traceOf(method));
});

test('they are still named once the installation is gone', async () => {
  const { files, traceOf } = await start();
  rmSync(files.path('package'), { recursive: true });
  expectSources(await traceOf('x.fail'));
});

testAsRoot('and when the daemon has become a user who cannot read it', async () => {
  const { files, traceOf } = await start({ user: 'nobody' });
  chmodSync(files.path('package'), 0o700);
  expectSources(await traceOf('x.fail'));
});

const mapsAt = (file) => readFileSync(file, 'latin1').lastIndexOf('{"buildId":"');

test.each([
  ['missing', (file) => truncateSync(file, mapsAt(file))],
  [
    "another build's",
    (file) => writeFileSync(file, readFileSync(file, 'latin1').replace(/(\{"buildId":")\w/, '$1-'), 'latin1'),
  ],
])('maps that are %s leave the plain trace', async (_, spoil) => {
  const { lazyFile, traceOf } = await start();
  spoil(lazyFile);
  const trace = await traceOf('x.fail');
  expect(sourceLines(trace)).toEqual({});
  expect(trace).toMatch(/dist\/supervisord\/(?!main)[\w-]+\.js:\d+:\d+[^]*dist\/supervisord\/main\.js:\d+:\d+/);
});

test('an uncaught error of another executable names them', async () => {
  const files = scratch();
  const plugin = `exports.make = () => [{ name: 'crash', summary: '', run: () => void Promise.reject(new Error('on purpose')) }];`;
  const factory = `${files.write('plugin.js', plugin)}:make`;
  const config = configure(files, [section('ctlplugin:x', { 'supervisor.ctl_factory': factory })]);
  const { code, stderr } = await run(bin('supervisorctl'), ['-c', config, 'crash']).finished;
  expect(code).toBe(1);
  expect(Object.values(sourceLines(stderr))).toContainEqual(expect.stringContaining('action.run('));
});

test('so does the log of an embedded supervisor', async () => {
  const files = scratch();
  const script = `const onEvent = () => { throw new Error('on purpose'); };
    require(process.argv[1]).embed({ configFile: process.argv[2], onEvent }).then((supervisor) => supervisor.stop());`;
  await run(process.execPath, ['-e', script, join(ROOT, 'dist/index.js'), configure(files, [])]).finished;
  expect(sourceLines(files.read('supervisord.log'))['daemon/embed.ts']).toContain('onEvent(');
});
