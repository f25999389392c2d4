import { truncateSync } from 'node:fs';
import { Fault, SupervisorClient } from '../../../index';
import { inetServer } from '../../support/console';
import { freePort, program, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

const CAT = program('cat', 'cat', { stdout_logfile: '@DIR@/out', stdout_logfile_maxbytes: 0 });

it('rejects with a Fault that knows its name', async () => {
  const { client } = await startDaemon([]);
  const error = await client.startProcess('x<&').catch((caught) => caught);
  expect(error).toBeInstanceOf(Fault);
  expect([error.is('BAD_NAME'), error.message]).toEqual([true, 'BAD_NAME: x<&']);
});

it.each([false, true])('gives the same multicall results with multicall_wrap=%s', async (wrap) => {
  const { client } = await startDaemon([program('only')], { supervisord: { multicall_wrap: wrap } });
  const calls = [['supervisor.getAllProcessInfo'], ['supervisor.getProcessInfo', 'x'], ['supervisor.getAPIVersion']];
  expect(await client.multicall(calls)).toEqual([
    [expect.objectContaining({ name: 'only' })],
    expect.any(Fault),
    '3.0',
  ]);
});

it('carries text to a process and back', async () => {
  const d = await startDaemon([CAT]);
  await d.reaches('cat', 'RUNNING');
  const text = ' <a> &amp; ]]> ]]> é😀\r\n';
  await d.client.sendProcessStdin('cat', text);
  expect(await until(() => d.read('out'))).toBe(text);
  expect(await d.client.readProcessStdoutLog('cat', 0, 0)).toBe(text);
  expect(await d.client.tailLog('cat', 'stdout', 5, 100)).toMatchObject({ text: text.slice(5), overflow: false });
  const { value } = await d.client.followLog('cat').next();
  expect(value).toBe(text);
});

it('carries control characters to a process', async () => {
  const d = await startDaemon([CAT]);
  await d.reaches('cat', 'RUNNING');
  await d.client.sendProcessStdin('cat', '\x1b[A\0é');
  expect(await until(() => d.read('out'))).toBe('\x1b[A\0é');
});

it('treats offsets past 32 bits as numbers', async () => {
  const files = scratch();
  truncateSync(files.write('out', ''), 2 ** 32);
  const d = await startDaemon([CAT], { files });
  await d.reaches('cat', 'RUNNING');
  await d.client.sendProcessStdin('cat', 'far');
  expect(await until(() => d.client.readProcessStdoutLog('cat', 2 ** 32, 0))).toBe('far');
  expect(await d.client.tailProcessStdoutLog('cat', 2 ** 32, 3)).toEqual(['far', 2 ** 32 + 3, false]);
});

it('logs in with options or with the URL, and keeps the password out of errors', async () => {
  const port = await freePort();
  await startDaemon([inetServer(port, { username: 'me', password: 'p@ss:é' })]);
  const url = `http://127.0.0.1:${port}`;
  const version = (options) => new SupervisorClient(options).getAPIVersion();
  expect(await version({ url, username: 'me', password: 'p@ss:é' })).toBe('3.0');
  expect(await version({ url: `http://me:${encodeURIComponent('p@ss:é')}@127.0.0.1:${port}/RPC2` })).toBe('3.0');
  await expect(version({ url: `http://me:wrong@127.0.0.1:${port}` })).rejects.toMatchObject({
    status: 401,
    message: `${url} answered 401 Unauthorized`,
  });
});
