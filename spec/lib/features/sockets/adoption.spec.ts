import { rmSync } from 'node:fs';
import { configure, isAlive, program, startDaemon } from '../../../support/daemon';
import { keep, kill, succession, upgrade } from '../../../support/handover';
import { until } from '../../../support/until';
import { sh } from '../support';
import { addressOf, ask, queue, server, socketOf } from './support';

describe.each([
  ['tcp', kill],
  ['unix', keep],
])('the %s socket of a program that outlives its daemon', (kind, end) => {
  async function outlive() {
    const { files, start } = succession();
    const { url, to } = await addressOf(kind, files);
    const first = await start([server(url)]);
    const { pid } = await ask(to);
    await end(first);
    return { start, url, to, pid, socket: socketOf(pid) };
  }

  test('is taken over with it', async () => {
    const { start, url, to, pid, socket } = await outlive();
    const d = await start([server(url)]);
    expect((await d.info('web')).pid).toBe(pid);
    await d.call('stopProcess', 'web');
    const { answer } = await queue(to);
    await d.call('startProcess', 'web');
    expect(socketOf((await answer).pid)).toBe(socket);
  });

  test('goes to its successor if the config has changed', async () => {
    const { start, url, to, socket } = await outlive();
    await (await start([server(url, {}, 'v2')])).reaches('web', 'RUNNING');
    const { pid, version } = await ask(to);
    expect([version, socketOf(pid)]).toEqual(['v2', socket]);
  });
});

test('a socket is found under another descriptor, and a program that has closed it is restarted', async () => {
  const { files, start } = succession();
  const app = (name, redirect) =>
    program(name, sh(`exec ${redirect} 3<&-; echo done > ${name}; exec sleep 600`), {
      listen: `unix://@DIR@/${name}.sock`,
    });
  const sections = [app('moved', '7<&3'), app('closed', '')];
  const first = await start(sections);
  await until(() => files.read('moved') && files.read('closed'));
  const [moved, closed] = [(await first.info('moved')).pid, (await first.info('closed')).pid];
  await kill(first);
  const d = await start(sections);
  await d.logged(`stopping closed (pid ${closed}) of the last daemon: its socket is out of reach`);
  await d.reaches('closed', 'RUNNING');
  expect([(await d.info('moved')).pid, isAlive(closed)]).toEqual([moved, false]);
});

test('a program whose socket file went while no daemon ran is restarted onto a new one', async () => {
  const { files, start } = succession();
  const { url, to } = await addressOf('unix', files);
  const first = await start([server(url)]);
  const { pid } = await ask(to);
  await keep(first);
  rmSync(to.path);
  await start([server(url)]);
  expect((await ask(to)).pid).not.toBe(pid);
});

test('a listen that was added to the file stays a pending change across an upgrade', async () => {
  const d = await startDaemon([program('a')]);
  configure(d.files, [program('a', 'sleep 600', { listen: 'unix://@DIR@/a.sock' })]);
  await upgrade(d);
  expect(await d.call('reloadConfig')).toEqual([[[], ['a'], []]]);
});
