import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { group, supvisors } from '../../../support/cluster';
import { inetServer } from '../../../support/console';
import { bin, configure, freePort, program, ROOT, run, startDaemon, testAsRoot } from '../../../support/daemon';
import { subscribe } from '../../../support/event-link';
import { PACKAGE_PARTS } from '../../../support/handover';
import { onCleanup, scratch } from '../../../support/scratch';
import { until } from '../../../support/until';
import { faultOf, startSingle } from '../support';

const RULES = { shop: { programs: { web: { start_sequence: 1, expected_loading: 20 } } } };
const QUICK = { stats_collecting_period: 1, stats_periods: 1 };

async function startLinked(options = {}, sections = []) {
  const port = await freePort();
  const link = { event_link: 'WS', event_port: port, ...options };
  const instance = await startSingle([group('shop', { web: 'sleep 600' }), ...sections], RULES, link);
  await instance.logged('publishing events on');
  return { instance, port };
}

async function check(options, sections = []) {
  const config = configure(scratch(), [supvisors(options), ...sections]);
  const { code, stdout, stderr } = await run(bin('supervisord'), ['-c', config, '--check']).finished;
  return code === 0 ? 'valid' : stdout + stderr;
}

it('sends each subscriber the headers that its path names', async () => {
  const { instance, port } = await startLinked();
  const [all, some] = [await subscribe(port), await subscribe(port, '/application/instance')];
  await instance.ask('start_application', 'CONFIG', 'shop');
  const { pid } = await instance.info('shop:web');
  await all.hears('event', { group: 'shop', name: 'web', state: 20, pid, identifier: 'localhost:9001' });
  await all.hears('process', { process_name: 'web', statename: 'RUNNING' });
  await all.hears('supvisors', { fsm_statename: 'OPERATION' });
  await some.hears('application', { application_name: 'shop', statename: 'RUNNING' });
  await some.hears('instance', { loading: 20 });
  expect(new Set(some.messages.map(([header]) => header))).toEqual(new Set(['application', 'instance']));
});

it('refuses web pages, unknown headers and plain HTTP', async () => {
  const { port } = await startLinked();
  const rebound = { Origin: `http://shop.example:${port}`, Host: `shop.example:${port}` };
  for (const headers of [{ Origin: 'https://shop.example' }, { Origin: 'null' }, rebound]) {
    await expect(subscribe(port, '/all', headers)).rejects.toThrow('403');
  }
  await expect(subscribe(port, '/proces')).rejects.toThrow('404');
  expect((await fetch(`http://127.0.0.1:${port}/all`)).status).toBe(426);
  // As Python's websocket-client does.
  await subscribe(port, '/all', { Origin: `http://127.0.0.1:${port}` });
});

it('drops a subscriber that does not read, and goes on serving the others', async () => {
  const { instance, port } = await startLinked({}, [
    program('many', 'sleep 600', {
      numprocs: 20,
      process_name: `${'x'.repeat(20_000)}%(process_num)d`,
      autostart: false,
      stdout_logfile: 'NONE',
      stderr_logfile: 'NONE',
    }),
  ]);
  const [stalled, reading] = [await subscribe(port), await subscribe(port, '/application')];
  stalled.socket.pause();
  while (!instance.read('supervisord.log').includes('dropped an event subscriber')) {
    await instance.call('startProcessGroup', 'many');
    await instance.call('stopProcessGroup', 'many');
  }
  await instance.ask('start_application', 'CONFIG', 'shop');
  await reading.hears('application', { application_name: 'shop', statename: 'RUNNING' });
  stalled.socket.resume();
  await once(stalled.socket, 'close');
});

it.each(['reload', 'upgrade'])('comes back after %s', async (action) => {
  const { instance, port } = await startLinked();
  const closed = once((await subscribe(port)).socket, 'close');
  expect((await instance.ctl(action)).code).toBe(0);
  await closed;
  const again = await until(() => subscribe(port));
  await instance.inState('OPERATION');
  await instance.ask('start_application', 'CONFIG', 'shop');
  await again.hears('process', { process_name: 'web', statename: 'RUNNING' });
});

it('runs its programs while the port is taken, and takes it once it is free', async () => {
  const port = await freePort();
  const squatter = createServer().listen(port, '127.0.0.1');
  onCleanup(() => squatter.close());
  const daemon = await startDaemon([supvisors({ event_link: 'WS', event_port: port }), program('web')]);
  await daemon.logged(`cannot publish events on ws://127.0.0.1:${port}`);
  await daemon.reaches('web', 'RUNNING');
  squatter.close();
  await daemon.logged('publishing events on');
  await subscribe(port);
});

it("binds the HTTP server's interface, and the port after its own", async () => {
  const port = await freePort();
  const http = inetServer(0, { port: `127.0.0.77:${port - 1}` });
  const daemon = await startDaemon([http, supvisors({ event_link: 'WS' })]);
  await daemon.logged(`publishing events on ws://127.0.0.77:${port}`);
  expect((await fetch(`http://127.0.0.77:${port}/all`)).status).toBe(426);
  await expect(subscribe(port)).rejects.toThrow('ECONNREFUSED');
});

it('names the option that is wrong', async () => {
  expect(await check({ event_link: 'WS' })).toContain('event_link needs event_port');
  expect(await check({ event_link: 'MQTT' })).toContain("event_link: 'MQTT' is not one of NONE, WS, ZMQ");
  expect(await check({ event_link: 'WS', event_port: 9001 }, [inetServer(9001)])).toContain('9001 is the port of');
  expect(await check({ stats_periods: '1,2,3,4' })).toContain('stats_periods: give 1 to 3 periods');
  expect(await check({ stats_enabled: 'false', stats_histo: 100, stats_periods: '5, 7.5' })).toBe('valid');
});

describe('the optional package zeromq', () => {
  /** An installation in a directory that only its owner may enter. */
  async function install(files, ...more) {
    const parts = [...PACKAGE_PARTS, 'package.json', ...more];
    await run('cp', ['-a', '--parents', ...parts, files.dir], { cwd: ROOT }).finished;
    await run('chmod', ['700', files.dir]).finished;
    return files.path('bin/supervisord');
  }

  it('is asked for by name when it is missing', async () => {
    const files = scratch();
    const config = configure(files, [supvisors({ event_link: 'ZMQ', event_port: await freePort() })]);
    const env = { PATH: process.env.PATH };
    const { code, stderr } = await run(await install(files), ['-n', '-c', config], { env }).finished;
    expect(code).toBe(2);
    expect(stderr).toMatch(/event_link=ZMQ needs the optional package zeromq.*npm install zeromq/);
  });

  testAsRoot('is loaded before privileges are dropped', async () => {
    const [home, files] = [scratch(), scratch()];
    await run('chmod', ['777', files.dir]).finished;
    await run('mkdir', [home.path('node_modules')]).finished;
    const packages = ['zeromq', 'cmake-ts'].map((name) => `${ROOT}/node_modules/${name}`);
    await run('cp', ['-a', ...packages, home.path('node_modules')]).finished;
    const link = supvisors({ event_link: 'ZMQ', event_port: await freePort() });
    const config = configure(files, [link], { supervisord: { user: 'nobody' } });
    const daemon = run(await install(home), ['-n', '-c', config], { cwd: files.dir });
    await until(() => daemon.stdout.includes('publishing events on tcp://127.0.0.1'));
    expect(readFileSync(`/proc/${daemon.pid}/status`, 'utf8')).not.toMatch(/^Uid:\s0/m);
  });
});

describe('statistics', () => {
  it('are published for the host and for each process that runs', async () => {
    const { port } = await startLinked(QUICK, [program('busy', 'sh -c "while :; do :; done"')]);
    const { hears, messages } = await subscribe(port, '/hstats/pstats');
    const host = await hears('hstats', { identifier: 'localhost:9001', target_period: 1 });
    expect(host.period[1] - host.period[0]).toBeGreaterThanOrEqual(1);
    expect(host.cpu[0]).toBeGreaterThan(0);
    expect(host.net_io.lo).toHaveLength(2);
    const busy = await hears('pstats', { namespec: 'busy' });
    expect([busy.cpu > 0, busy.mem > 0, host.mem > busy.mem]).toEqual([true, true, true]);
    expect(messages.filter(([, { namespec }]) => namespec === 'shop:web')).toEqual([]);
  });

  it('can be turned on and off, and have their period changed', async () => {
    const options = { ...QUICK, stats_enabled: 'PROCESS', stats_collecting_period: 2 };
    const { instance, port } = await startLinked(options, [program('idle')]);
    const { hears, messages } = await subscribe(port, '/hstats/pstats');
    await hears('pstats');
    expect(messages.map(([header]) => header)).not.toContain('hstats');
    await instance.ask('enable_host_statistics', true);
    await instance.ask('enable_process_statistics', false);
    await instance.ask('update_collecting_period', 1.5);
    const status = { host_stats: true, process_stats: false, collecting_period: 1.5 };
    expect(await instance.ask('get_statistics_status')).toEqual(status);
    await hears('hstats');
    expect(messages.at(-1)[0]).toBe('hstats');
    expect(await faultOf(instance.ask('update_collecting_period', 0))).toBe(2);
  });
});
