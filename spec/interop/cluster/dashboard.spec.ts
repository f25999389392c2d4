import { killTree } from '../../support/daemon';
import { until } from '../../support/until';
import { GUEST, startWebDaemon } from '../../support/web';
import { visit } from '../browser';
import { startTrio } from './trio';

jest.setTimeout(180_000);

async function open(instance, place, username = 'admin', password = 'one') {
  const page = await visit(`${instance.url}/#/${place}`, { httpCredentials: { username, password } });
  return Object.assign(page, {
    card: (name) => page.getByRole('region', { name, exact: true }),
    agree: (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click(),
  });
}

const press = (within, name) => within.getByRole('button', { name, exact: true }).click();

it('shows the instances, and acts on one and reads its logs from another', async () => {
  const { alpha, beta, gamma } = await startTrio();
  const page = await open(beta, '');
  await page.press('Cluster', 'link');
  const master = await beta.ask('get_master_identifier');
  await page.getByRole('region').filter({ hasText: master }).getByText('Master').waitFor();
  await page.card('gamma').getByText('45%', { exact: true }).waitFor();

  const pids = () => Promise.all([alpha, beta, gamma].map(async (each) => (await each.info('agent')).pid));
  const before = await pids();
  await page.press('gamma', 'link');
  await page.press('Restart agent');
  await page.sees('Restarted agent');
  expect((await pids()).map((pid, index) => pid === before[index])).toEqual([true, true, false]);
  await page.press('agent', 'link');
  await page.sees('from gamma');
  const word = page.getByText('hello', { exact: true }).first();
  expect(await word.evaluate((span) => getComputedStyle(span).color)).toBe('rgb(255, 123, 134)');

  killTree(gamma.pid);
  await page.sees('This instance does not answer.');
  await page.press('Back to all instances', 'link');
  await page.card('gamma').getByText('Silent').waitFor();
});

it('shows failures and conflicts, and settles them', async () => {
  const { alpha, beta } = await startTrio();
  const page = await open(alpha, 'cluster/applications');
  await press(page.card('reports'), 'Start');
  await page.agree('Start');
  await page.sees('Could not start reports');
  await page.card('reports').getByText('Major failure').waitFor();

  const onlyOn = ({ identifier }) =>
    until(async () => (await alpha.process('shop:web')).identifiers.join() === identifier);
  await page.getByRole('link', { name: 'Conflicts' }).click();
  await beta.call('startProcess', 'shop:web');
  await press(page.card('shop:web').getByRole('listitem', { name: 'beta' }), 'Keep only this');
  await page.sees('Stopped shop:web on alpha');
  await page.sees('No managed process runs more than once.');
  await onlyOn(beta);

  await alpha.call('startProcess', 'shop:web');
  await alpha.inState('CONCILIATION');
  await page.press('Settle all…');
  await page.getByLabel('Keep the youngest').check();
  await page.agree('Settle');
  await page.sees('No managed process runs more than once.');
  await onlyOn(alpha);
});

it('lets a read-only user see every instance, and change none', async () => {
  const { alpha, gamma } = await startTrio();
  const page = await open(alpha, 'cluster/instance/gamma/process/agent', 'guest', 'two');
  await page.sees('from gamma');
  expect(await page.getByRole('button', { name: /Stop|Restart/ }).count()).toBe(0);
  const forward = (method, params) => alpha.post(`../instances/gamma/api/${method}`, params, GUEST);
  expect((await forward('supervisor/stopProcess', { name: 'agent' })).status).toBe(403);
  const calls = [{ methodName: 'supervisor.stopProcess', params: ['agent'] }];
  expect((await forward('system/multicall', { calls })).status).toBe(403);
  expect((await forward('supervisor/getProcessInfo', { name: 'nope' })).body.code).toBe(10);
  expect((await gamma.info('agent')).statename).toBe('RUNNING');
});

it('offers and fetches nothing of the cluster without one', async () => {
  const daemon = await startWebDaemon([]);
  const page = await open(daemon, 'cluster');
  await page.sees('This daemon is not part of a cluster.');
  expect(await page.getByRole('link', { name: 'Cluster' }).count()).toBe(0);
  const fetched = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
  const scripts = await Promise.all(
    fetched.filter((url) => url.endsWith('.js')).map(async (url) => (await fetch(url)).text()),
  );
  expect(scripts.join()).toContain('getProcessDetails');
  expect(scripts.join()).not.toContain('getClusterOverview');
});
