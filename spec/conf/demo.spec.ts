import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { printed } from '../support/console';
import { isAlive, ROOT, run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

test('the demo says how to reach it, and leaves nothing behind', async () => {
  const demo = run(`${ROOT}/conf/demo/run`, [], { env: { ...process.env, TMPDIR: scratch().dir } });
  await printed(demo, 'success: api');
  await printed(demo, 'Ctrl-C');
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(demo.stdout);
  expect(await (await fetch(url)).text()).toContain('<div id="app">');
  const [, ctl, config] = /(\S+) -c (\S+) status/.exec(demo.stdout);
  const ask = async (...args) => (await run(ctl, ['-c', config, ...args]).finished).stdout;
  await until(async () => (await ask('tail', 'api')).includes(' ms'));
  const pid = Number(await ask('pid', 'api'));
  expect(isAlive(pid)).toBe(true);

  demo.child.kill('SIGINT');
  expect(await demo.exited).toBe(0);
  expect([isAlive(pid), existsSync(dirname(config))]).toEqual([false, false]);
});
