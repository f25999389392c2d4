import fc from 'fast-check';
import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { LogTargets } from '../../../lib/logs/log-targets';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

function openLog(rotation, names = ['log']) {
  const [files, targets] = [scratch(), new LogTargets()];
  symlinkSync('log', files.path('link'));
  const writers = names.map((name) => targets.open(files.path(name), { backups: 1000, compress: false, ...rotation }));
  onCleanup(() => writers.forEach((writer) => writer.close()));
  const write = (text) => new Promise((done) => writers[0].write(Buffer.from(text), done));
  return { files, targets, writers, write };
}

test('the files joined equal the input, however many writers share the log by whatever name', async () => {
  const anyWrites = fc.array(fc.tuple(fc.nat(2), fc.uint8Array({ maxLength: 60 }), fc.boolean()), {
    maxLength: 25,
    size: 'max',
  });
  const check = async (maxbytes, writes) => {
    const { files, targets, writers } = openLog({ maxbytes }, ['log', 'link', './log']);
    for (const [writer, bytes, flush] of writes) {
      writers[writer].write(Buffer.from(bytes));
      if (flush) await targets.flushAll();
    }
    await writers[0].target.flush();
    const backups = [];
    while (existsSync(files.path(`log.${backups.length + 1}`))) {
      backups.unshift(readFileSync(files.path(`log.${backups.length + 1}`)));
    }
    const current = readFileSync(files.path('log'));
    expect(Buffer.concat([...backups, current])).toEqual(Buffer.concat(writes.map(([, bytes]) => bytes)));
    expect(backups.filter(({ length }) => length < maxbytes || length >= maxbytes + 60)).toEqual([]);
    expect(current.length).toBeLessThan(maxbytes);
  };
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 150 }), anyWrites, check), { numRuns: 40 });
});

test('keeps only as many backups as asked, compressed if asked', async () => {
  const { files, write } = openLog({ maxbytes: 3, backups: 2, compress: true });
  for (const text of ['one', 'two', 'six', 'x']) await write(text);
  await until(() => readdirSync(files.dir).join() === 'link,log,log.1.gz,log.2.gz');
  const unzipped = (name) => String(gunzipSync(readFileSync(files.path(name))));
  expect([unzipped('log.2.gz'), unzipped('log.1.gz'), files.read('log')]).toEqual(['two', 'six', 'x']);
});

test.each([
  [5, ['1', '3'], { 2: '1', 4: '3' }],
  [3, ['2', '3', '4'], { 3: '2', 4: '4' }],
  [3, ['1', '3'], { 2: '1', 3: '3' }],
  [3, ['2.gz', '3'], { '3.gz': '2.gz' }],
  [1, ['1.gz', '2'], { 2: '2' }],
  [1e9, ['2', '10.gz', '11', '3x', '04'], { 3: '2', '11.gz': '10.gz', 12: '11', '3x': '3x', '04': '04' }],
])('with %d backups, %j are renumbered as by Supervisor', async (backups, before, after) => {
  const { files, writers, write } = openLog({ maxbytes: 3, backups });
  for (const suffix of before) files.write(`log.${suffix}`, suffix);
  await write('new');
  await write('x');
  await writers[0].target.flush();
  const names = readdirSync(files.dir).filter((name) => name.startsWith('log.'));
  expect(Object.fromEntries(names.map((name) => [name.slice(4), files.read(name)]))).toEqual({ 1: 'new', ...after });
});

test.each([
  ['removed', (files) => rmSync(files.path('log'))],
  ['replaced', (files) => renameSync(files.write('new', ''), files.path('log'))],
  [
    'moved aside and created anew',
    (files) => (renameSync(files.path('log'), files.path('old')), files.write('log', '')),
  ],
  ['truncated', (files) => truncateSync(files.path('log'))],
])('carries on at the path when the file is %s', async (_, disturb) => {
  const { files, write } = openLog({ maxbytes: 10 });
  await write('before\n');
  disturb(files);
  await write('after\n');
  expect([files.read('log'), files.read('log.1')]).toEqual(['after\n', '']);
});

test('a log that is closed while it is being reopened leaves no descriptor', async () => {
  const files = scratch();
  const writer = new LogTargets().open(files.path('log'), { maxbytes: 0 });
  const reopened = writer.target.reopen();
  // Long enough for the open to begin, and too short for it to end.
  for (let turn = 0; turn < 50; turn++) await Promise.resolve();
  writer.target.close();
  await reopened;
  const targetOf = (fd) => existsSync(`/proc/self/fd/${fd}`) && readlinkSync(`/proc/self/fd/${fd}`);
  await until(() => !readdirSync('/proc/self/fd').map(targetOf).includes(files.path('log')), 'it to close', 5000);
});

test('reports a lost directory once, and resumes when it is back', async () => {
  const [files, targets, reports] = [scratch(), new LogTargets(), []];
  targets.report = (message) => reports.push(message.replace(files.dir, ''));
  const writer = targets.open(files.write('logs/a', ''), { maxbytes: 0 });
  onCleanup(writer.close);
  const write = (text) => new Promise((done) => writer.write(Buffer.from(text), done));
  rmSync(files.path('logs'), { recursive: true });
  await write('lost');
  await write('too');
  files.write('logs/other', '');
  await write('kept');
  await writer.target.flush();
  expect(files.read('logs/a')).toBe('kept');
  expect(reports).toEqual([
    'log /logs/a: cannot write (ENOENT); 4 bytes dropped so far',
    'log /logs/a: writing again; 7 bytes were dropped',
  ]);
});
