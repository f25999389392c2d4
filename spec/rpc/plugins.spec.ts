import { join } from 'node:path';
import { configure, program, ROOT, run, section, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const plugin = (name, factory, options) =>
  section(`rpcinterface:${name}`, { 'supervisor.rpcinterface_factory': factory, ...options });

test('the example plug-in hears events, calls methods and is introspected', async () => {
  const example = plugin('exits', join(ROOT, 'conf/plugins/rpc-exits.js:makeInterface'), { threshold: 1 });
  const daemon = await startDaemon([example, program('a', 'false', { autorestart: false })]);
  await daemon.reaches('a', 'EXITED');
  expect([await daemon.call('exits.count', 'a'), await daemon.call('exits.flapping')]).toEqual([1, ['a:a']]);
  expect(await daemon.call('system.methodSignature', 'exits.count')).toEqual(['int', 'string']);
  await expect(daemon.call('exits.count', 'b')).rejects.toThrow('BAD_NAME: b');
  expect([await daemon.call('exits.reset'), await daemon.call('exits.count', 'a')]).toEqual([true, 0]);
});

test('whatever a plug-in throws is logged, and supervising goes on', async () => {
  const files = scratch();
  files.write(
    'bad.js',
    `exports.make = (api) => {
      api.subscribe(['PROCESS_STATE'], () => { throw new Error('in a handler'); });
      api.subscribe(['PROCESS_STATE'], async () => { throw new Error('in a promise'); });
      api.onClose(() => { throw new Error('in a clean-up'); });
      return {
        fail() { throw new Error('in a method'); },
        later() { setTimeout(() => { throw new Error('in a timer'); }); },
        unsendable: () => () => 1,
      };
    };`,
  );
  const daemon = await startDaemon([plugin('bad', './bad.js:make'), program('a')], { files });
  await expect(daemon.call('bad.fail')).rejects.toThrow('FAILED: in a method');
  await expect(daemon.call('bad.unsendable')).rejects.toThrow('FAILED: XML-RPC cannot carry a function');
  await daemon.call('bad.later');
  for (const place of ['handler', 'promise', 'method', 'timer']) await daemon.logged(`Error: in a ${place}`);
  const { pid } = await daemon.info('a');
  process.kill(pid, 'SIGKILL');
  await until(async () => ![0, pid].includes((await daemon.info('a')).pid));
  await daemon.call('shutdown');
  expect(await daemon.exited).toBe(0);
  expect(daemon.read('supervisord.log')).toContain('in a clean-up');
});

test('a factory or a clean-up that never finishes holds up neither a reload nor the shutdown', async () => {
  const files = scratch();
  files.write(
    'stuck.js',
    `const never = () => new Promise(() => {});
    let calls = 0;
    exports.make = (api) => (calls++ === 0 ? (api.onClose(never), {}) : never());`,
  );
  const daemon = await startDaemon([plugin('stuck', './stuck.js:make'), program('a')], { files });
  await expect(daemon.call('restart')).rejects.toThrow('./stuck.js:make did not finish within 10 s');
  expect(await daemon.info('a')).toMatchObject({ statename: 'RUNNING' });
  await daemon.call('shutdown');
  expect(await daemon.exited).toBe(0);
  expect(daemon.read('supervisord.log')).toContain('onClose of ./stuck.js:make did not finish');
});

test('Python code is refused with what to do instead', async () => {
  await expect(
    startDaemon([plugin('t', 'supervisor_twiddler.rpcinterface:make_twiddler_rpcinterface')]),
  ).rejects.toThrow(
    /exited with 2: .*runs on Node.js.*event listener or XML-RPC client[^]*\[rpcinterface:t\] at .*supervisord.conf:\d+/,
  );
});

test('a host program can embed the supervisor and still use child_process', async () => {
  const files = scratch();
  const host = `
    const { embed } = require(${JSON.stringify(ROOT)});
    const { execFile } = require('node:child_process');
    (async () => {
      const heard = [];
      const onEvent = (event) => heard.push(event.eventname);
      const supervisor = await embed({ configFile: process.argv[1], events: ['PROCESS_STATE'], onEvent });
      const exits = () => new Promise((done) => execFile('sh', ['-c', 'exit 7'], (error) => done(error.code)));
      const codes = await Promise.all([exits(), exits(), supervisor.call('supervisor.stopProcess', 'a')]);
      await supervisor.stop();
      console.log(JSON.stringify({ codes, heard }));
    })();`;
  const { code, stdout } = await run(process.execPath, ['-e', host, configure(files, [program('a')])]).finished;
  const heard = ['STARTING', 'RUNNING', 'STOPPING', 'STOPPED'].map((state) => `PROCESS_STATE_${state}`);
  expect([code, JSON.parse(stdout)]).toEqual([0, { codes: [7, 7, true], heard }]);
});
