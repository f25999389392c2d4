import { appendFileSync, readFileSync, truncateSync } from 'node:fs';
import { MAX_READ_BYTES } from '../../../lib/logs/read-log';
import { program, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { httpRequest, wire } from '../../support/wire';

function withLog(content) {
  const files = scratch();
  files.write('a.log', content);
  const options = { autostart: false, stdout_logfile: '@DIR@/a.log', stdout_logfile_maxbytes: 0 };
  return startDaemon([program('a', 'true', options)], { files });
}

test('control characters are substituted in the reply and left in the file', async () => {
  const content = Buffer.from('\x1b[31mred\0\r\n\xff]]>', 'latin1');
  const daemon = await withLog(content);
  const expected = ['\ufffd[31mred\ufffd\r\n\ufffd]]>', content.length, false];
  expect(await daemon.call('tailProcessStdoutLog', 'a', 0, 100)).toEqual(expected);
  expect(readFileSync(daemon.path('a.log'))).toEqual(content);
});

test('a read may start or end anywhere in a character', async () => {
  const daemon = await withLog('é€x');
  expect(await daemon.call('readProcessStdoutLog', 'a', -2, 0)).toBe('x');
  expect(await daemon.call('readProcessStdoutLog', 'a', 0, 3)).toBe('é\ufffd');
});

test('a followed log arrives in whole characters, across rotation and truncation', async () => {
  const daemon = await withLog('€'.repeat(400));
  const stream = wire(daemon.path('supervisor.sock'));
  expect(await stream.status(httpRequest('GET /logtail/a/stdout', { Host: '' }) + '\r\n')).toBe(200);
  appendFileSync(daemon.path('a.log'), Buffer.from('a\xe2\x82', 'latin1'));
  await stream.receives('a\r\n');
  appendFileSync(daemon.path('a.log'), Buffer.from('\xacb', 'latin1'));
  await stream.receives('€b');
  await daemon.call('clearProcessLogs', 'a');
  expect(await stream.receives('File truncated')).not.toContain('\ufffd');
});

test("Supervisor's tail repeats old text, and extended.tailLog does not", async () => {
  const daemon = await withLog('abcdef');
  expect(await daemon.call('tailProcessStdoutLog', 'a', 4, 100)).toEqual(['abcdef', 6, false]);
  expect(await daemon.call('extended.tailLog', 'a', 'stdout', 4, 100)).toEqual({
    text: 'ef',
    offset: 6,
    overflow: false,
  });
  expect(await daemon.call('extended.tailLog', 'a', 'stdout', 0, 2)).toEqual({ text: 'ef', offset: 6, overflow: true });
});

test('offsets go past 32 bits, and a read past the limit is refused', async () => {
  const daemon = await withLog('');
  truncateSync(daemon.path('a.log'), 2 ** 32);
  appendFileSync(daemon.path('a.log'), 'hello');
  expect(await daemon.call('tailProcessStdoutLog', 'a', 0, 5)).toEqual(['hello', 2 ** 32 + 5, true]);
  expect(await daemon.call('readProcessStdoutLog', 'a', 2 ** 32, 2)).toBe('he');
  await expect(daemon.call('readProcessStdoutLog', 'a', 0, 0)).rejects.toThrow(`at most ${MAX_READ_BYTES} bytes`);
});

test('the logs of a process that is not running can be cleared', async () => {
  const daemon = await withLog('old');
  await daemon.call('clearProcessLogs', 'a');
  expect(daemon.read('a.log')).toBe('');
});
