import { program, startDaemon } from '../../support/daemon';
import { allRunning, slowToStop } from './support';

const signalled = (daemon) =>
  [...daemon.read('supervisord.log').matchAll(/killing (\w+) \(pid/g)].map(([, name]) => name);

async function shuttingDown(parallel) {
  const daemon = await startDaemon(
    [
      slowToStop('a', 'go'),
      slowToStop('b', 'go'),
      slowToStop('db', 'go'),
      slowToStop('app', 'go', 1, { depends_on: 'db' }),
      program('early', 'sleep 600', { priority: 1 }),
    ],
    { supervisord: { parallel_stop: parallel, loglevel: 'debug' } },
  );
  await allRunning(daemon);
  await daemon.call('shutdown');
  return daemon;
}

test('with parallel_stop, equal priorities stop together, dependents still first', async () => {
  const daemon = await shuttingDown(true);
  for (const name of ['a', 'b', 'app']) await daemon.logged(`killing ${name} (pid`);
  expect(signalled(daemon)).toHaveLength(3);
  daemon.write('go', '');
  await daemon.exited;
  expect(signalled(daemon).slice(3)).toEqual(['db', 'early']);
});

test('without it, they stop one at a time', async () => {
  const daemon = await shuttingDown(false);
  await daemon.logged('killing app (pid');
  expect(signalled(daemon)).toEqual(['app']);
  daemon.write('go', '');
  await daemon.exited;
  expect(signalled(daemon)).toEqual(['app', 'db', 'b', 'a', 'early']);
});
