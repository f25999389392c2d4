import { packagePath } from '../../../lib/os/installation';
import { CTL } from '../../support/console';
import { program, run, section, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';

const plugin = (factory, options) => section('ctlplugin:extra', { 'supervisor.ctl_factory': factory, ...options });

function withPlugin(factory, source, ...args) {
  const files = scratch();
  files.write('plugin.js', source);
  const config = files.write('c.conf', `[supervisorctl]\nserverurl=unix://@DIR@/s\n${plugin(factory)}`);
  return run(CTL, args[0] === '--complete' ? ['--complete', '-c', config, args[1]] : ['-c', config, ...args]).finished;
}

it('runs the example, with its option, flag and help', async () => {
  const d = await startDaemon([
    program('a'),
    plugin(packagePath('conf/plugins/ctl-uptime.js:makeActions'), { young_secs: 0 }),
  ]);
  await d.reaches('a', 'RUNNING');
  expect((await d.ctl('uptime')).stdout).toMatch(/^a:a \d+\n$/);
  expect(await d.ctl('uptime', 'a', '--young')).toMatchObject({ code: 0, stdout: '' });
  expect(await d.ctl('uptime', 'x')).toMatchObject({ code: 1, stdout: 'error: BAD_NAME: x\n' });
  expect((await d.ctl('uptime', '-z')).stdout).toMatch(/^Error: option -z not recognized\nuptime .*-y, --young/s);
  expect((await d.ctl('help')).stdout).toMatch(/extra commands.*uptime/s);
});

it("accepts the name of Supervisor's own plug-in", async () => {
  expect(await withPlugin('supervisor.supervisorctl:DefaultControllerPlugin', '', 'help')).toMatchObject({ code: 0 });
});

it('only warns of one in Python', async () => {
  const d = await startDaemon([program('a', 'true', { autostart: false }), plugin('some.python.module:make')]);
  expect(await d.ctl('status')).toMatchObject({
    code: 3,
    stdout: 'a                                STOPPED   Not started\n',
    stderr: expect.stringMatching(/^Warning: \[ctlplugin:extra\] at .* some.python.module:make .*Python.*\n$/),
  });
});

it.each([
  ['./missing.js:make', '', 'there is no JavaScript module'],
  ['./plugin.js:make', 'exports.make = 1', 'is not a function'],
  ['./plugin.js:make', 'exports.make = () => [{ name: "x" }]', 'must return an array of actions'],
  ['./plugin.js:make', 'exports.make = () => { throw new Error("no good") }', 'no good'],
])('explains why %s with %j cannot load', async (factory, source, reason) => {
  const { code, stderr } = await withPlugin(factory, source, 'help');
  expect(code).toBe(2);
  expect(stderr).toContain(reason);
  expect(stderr).toMatch(/\[ctlplugin:extra\] at .*c\.conf:3/);
});

it("does not run a plug-in's code for a shell's completion", async () => {
  const result = await withPlugin('./plugin.js:make', 'console.log("ran")', '--complete', 'stat');
  expect(result.stdout).toBe('status\n');
});
