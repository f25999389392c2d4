import { dirname, join } from 'node:path';
import { bin, freePort, ROOT, run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const EXAMPLES = join(ROOT, 'conf/examples');
const example = (name) => join(EXAMPLES, name);
const DJANGO = ['--template', '--project-dir', example('django'), '--settings', example('django/settings.json')];

async function start(flags) {
  const files = scratch();
  const port = await freePort();
  const PATH = `${dirname(process.execPath)}:${process.env.PATH}`;
  const options = { cwd: files.dir, env: { ...process.env, PATH, PORT: String(port), TMPDIR: files.dir } };
  const daemon = run(bin('supervisord'), ['-n', ...flags], options);
  const ctl = (...args) => run(bin('supervisorctl'), [...flags, ...args], options).finished;
  const prints = (text, ...args) => until(async () => (await ctl(...args)).stdout.includes(text), text);
  return Object.assign(daemon, { files, port, ctl, prints });
}

async function shutDown(daemon) {
  await daemon.ctl('shutdown');
  const { code, stdout } = await daemon.finished;
  expect(code).toBe(0);
  return stdout;
}

async function servesHttp(daemon) {
  await daemon.prints('web: RUNNING', 'wait', 'web');
  await until(async () => (await fetch(`http://127.0.0.1:${daemon.port}`)).ok);
  await shutDown(daemon);
}

const CHECKS = {
  async 'start-order.conf'(daemon) {
    await daemon.prints('web: RUNNING', 'wait', 'web');
    expect(await shutDown(daemon)).toMatch(
      /success: db[^]*exited: migrate[^]*spawned: 'web'[^]*stopped: web[^]*stopped: db/,
    );
  },
  'health.conf': servesHttp,
  async 'held-socket.conf'(daemon) {
    await daemon.prints('web:*: RUNNING', 'wait', 'web:*');
    await daemon.ctl('stop', 'all');
    const waiting = fetch(`http://127.0.0.1:${daemon.port}`, { headers: { connection: 'close' } });
    await daemon.ctl('start', 'all');
    expect(await (await waiting).text()).toMatch(/^v1 \d+\n$/);
    await shutDown(daemon);
  },
  async 'schedule.conf'(daemon) {
    await daemon.prints('clock | ', 'logs', 'clock');
    await shutDown(daemon);
  },
  async 'hooks.conf'(daemon) {
    await daemon.prints('worker: RUNNING', 'wait', 'worker');
    expect(await shutDown(daemon)).toMatch(/preparing[^]*draining \d+[^]*cleaning up/);
  },
  async 'container.conf'(daemon) {
    expect(await daemon.finished).toMatchObject({ code: 3, stdout: expect.stringContaining(' main | working\n') });
  },
  async 'scaling.conf'(daemon) {
    await daemon.prints('scaled to 5', 'scale', 'worker', '5');
    expect(daemon.files.read('state/overrides.ini')).toContain('scaled[]=worker:worker from 2 to 5');
    await shutDown(daemon);
  },
  async 'environment.conf'(daemon) {
    await daemon.prints('greeter | # Read anew', 'logs', 'greeter');
    await daemon.prints('greeter | Hello, world, from ', 'logs', 'greeter');
    await shutDown(daemon);
  },
  async 'jobmon/master.json'(daemon) {
    await until(() => daemon.files.read('clock.log'));
    await shutDown(daemon);
  },
};

test.each(Object.keys(CHECKS))('%s does what it says', async (name) => {
  await CHECKS[name](await start(['-c', example(name)]));
});

test('the template does what it says', async () => {
  await servesHttp(await start(DJANGO));
});

test.each(Object.keys(CHECKS))('%s draws no warning', async (name) => {
  const { stdout } = await run(bin('supervisord'), ['--check', '-c', example(name)], { cwd: scratch().dir }).finished;
  expect(stdout).toBe(`${example(name)} is valid\n`);
});
