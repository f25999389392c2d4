import { join } from 'node:path';
import * as zeromq from 'zeromq';
import { openZeroMq } from '../../../rpc/supvisors/events/zeromq';
import { startSingle } from '../../rpc/supvisors/support';
import { freePort, program, run } from '../../support/daemon';
import { hearing } from '../../support/event-link';
import { onCleanup } from '../../support/scratch';
import { until } from '../../support/until';
import { startTrio } from './trio';

const QUICK = { stats_collecting_period: 1, stats_periods: 1 };

function listen(link, port, ...headers) {
  const python = run('/usr/bin/python3', [join(__dirname, '../fixtures/subscriber.py'), link, port, ...headers]);
  const messages = () =>
    python.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return Object.assign(python, { messages, hears: hearing(messages) });
}

describe.each(['WS', 'ZMQ'])("Python's client of %s", (link) => {
  it('hears all seven headers, about every instance, from one of them', async () => {
    const port = await freePort();
    const { alpha, beta, gamma } = await startTrio(QUICK, { event_link: link, event_port: port });
    const [all, some] = [listen(link, port), listen(link, port, 'hstats', 'application')];
    for (const { identifier } of [alpha, beta, gamma]) {
      await some.hears('hstats', { identifier });
      await all.hears('hstats', { identifier });
      await all.hears('pstats', { identifier, namespec: 'agent' });
    }
    await beta.ask('stop_application', 'shop');
    await all.hears('event', { name: 'worker', state: 0, identifier: gamma.identifier });
    await all.hears('process', { process_name: 'worker', statename: 'STOPPED' });
    await all.hears('instance', { nick_identifier: 'gamma', loading: 0 });
    await all.hears('supvisors', { fsm_statename: 'OPERATION' });
    await some.hears('application', { application_name: 'shop', statename: 'STOPPED' });
    expect(new Set(some.messages().map(([header]) => header))).toEqual(new Set(['hstats', 'application']));
  }, 120_000);

  it('hears on after a reload and an upgrade, and does not hold up a shutdown', async () => {
    const port = await freePort();
    const instance = await startSingle([program('web')], {}, { ...QUICK, event_link: link, event_port: port });
    const python = listen(link, port, 'pstats');
    for (const action of ['reload', 'upgrade']) {
      await python.hears('pstats');
      expect((await instance.ctl(action)).code).toBe(0);
      await instance.inState('OPERATION');
      python.stdout = '';
      await python.hears('pstats', { namespec: 'web' });
    }
    expect(instance.read('supervisord.log').match(/publishing events on/g)).toHaveLength(3);
    process.kill(python.pid, 'SIGSTOP');
    await instance.call('shutdown');
    expect(await instance.exited).toBe(0);
  }, 120_000);
});

it('lets a stalled ZeroMQ subscriber miss messages, and notices when it has gone', async () => {
  const port = await freePort();
  const log = { write: jest.fn() };
  const address = { host: '127.0.0.1', port };
  const transport = await openZeroMq(zeromq, { address, log, onDemand: () => undefined });
  onCleanup(() => transport.close());
  const python = listen('ZMQ', port, 'process');
  await until(() => transport.isWanted('process'));
  expect(transport.isWanted('pstats')).toBe(false);
  process.kill(python.pid, 'SIGSTOP');
  const [flood, padding] = [40_000, 'x'.repeat(1000)];
  for (let count = 0; count < flood; count++) transport.publish({ header: 'process', body: { padding } });
  process.kill(python.pid, 'SIGCONT');
  await until(() => {
    transport.publish({ header: 'process', body: { last: true } });
    return python.stdout.endsWith('{"last": true}]\n');
  });
  const heard = python.messages().filter(([, body]) => body.padding).length;
  expect([heard >= 10_000, heard < flood]).toEqual([true, true]);
  process.kill(python.pid);
  await until(() => !transport.isWanted('process'));
  expect(log.write).not.toHaveBeenCalled();
});
