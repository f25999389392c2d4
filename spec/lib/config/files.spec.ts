import { loadConfig } from '../../../lib/config/load';
import { scratch } from '../../support/scratch';
import { load, loadFiles, program, refusal } from './support';

const CLEAN = '[supervisord]\n; café\n[program:a]\ncommand=echo é\n  more\npriority=5\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['a byte order mark', `\ufeff${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16LE', utf16(`\ufeff${CLEAN}`)],
  ['UTF-16BE', utf16(`\ufeff${CLEAN}`).swap16()],
  ['UTF-16LE with no mark', utf16(CLEAN)],
  ['UTF-16BE with no mark', utf16(CLEAN).swap16()],
  ['a legacy comment', Buffer.concat([Buffer.from('; caf\xe9\n', 'latin1'), Buffer.from(CLEAN)])],
  ['two marked files joined', `\ufeff[supervisord]\nsilent=no\n\ufeff${CLEAN}`],
  ['no final newline', CLEAN.trimEnd()],
])('reads a file with %s', async (_, content) => {
  const { processes, warnings } = await loadFiles({ 'main.conf': content });
  expect(processes).toMatchObject([{ command: 'echo é\nmore', priority: 5 }]);
  expect(warnings).toEqual([]);
});

test('does not guess the code page of a value', async () => {
  const error = await refusal(loadFiles({ 'main.conf': Buffer.from(CLEAN, 'latin1') }));
  expect(error.problems).toMatchObject([{ message: expect.stringContaining('not UTF-8'), line: 4 }]);
});

test('refuses a file that is missing, a directory or endless', async () => {
  const { dir } = scratch();
  expect((await refusal(loadConfig({ file: 'none', cwd: dir }))).message).toBe('could not find config file none');
  expect((await refusal(loadConfig({ file: dir }))).message).toBe(`could not read config file ${dir}`);
  expect((await refusal(loadConfig({ file: '/dev/zero' }))).message).toContain('limit of 16MB');
});

test('searches the working directory, or the project directory', async () => {
  const files = { 'supervisord.conf': '[supervisord]', 'site/supervisord.conf': '[supervisord]' };
  const found = await loadFiles(files, { file: undefined });
  expect(found.file).toBe(`${found.dir}/supervisord.conf`);
  const project = await loadFiles(files, { file: undefined, projectDir: 'site' });
  expect(project.file).toBe(`${project.dir}/site/supervisord.conf`);
});

test('includes files in order, each with its own %(here)s, and does not nest', async () => {
  const { processes, dir, warnings } = await loadFiles({
    'main.conf': `[supervisord]\n[include]\nfiles=100%%/*.conf [[]x]/[!a]?.ini none/*\n${program('a', 'priority=9', 'startsecs=9')}`,
    '100%/2.conf': '[program:a]\npriority=2\ndirectory=%(here)s %%(here)s',
    '100%/1.conf': '[program:a]\npriority=1\n[include]\nfiles=@DIR@/nested',
    '100%/.hidden.conf': program('hidden'),
    '[x]/b1.ini': program('b'),
    '[x]/a1.ini': program('unmatched'),
    nested: program('nested'),
  });
  expect(processes).toMatchObject([{ priority: 2, startsecs: 9, directory: `${dir}/100% %(here)s` }, { name: 'b' }]);
  expect(warnings).toEqual([`No file matches via include "${dir}/none/*"`]);
});

test('points into the included file', async () => {
  const files = { 'main.conf': '[supervisord]\n[include]\nfiles=x.conf', 'x.conf': program('a', 'umask=9') };
  const { problems } = await refusal(loadFiles(files));
  expect(problems).toMatchObject([{ file: expect.stringMatching(/x\.conf$/), line: 3 }]);
});

test('lists every line that it cannot parse, quoting none', async () => {
  const { problems } = await refusal(load('password hunter2\n{% if x %}'));
  expect(problems).toMatchObject([{ line: 2 }, { line: 3, hint: expect.stringContaining('--template') }]);
  expect(JSON.stringify(problems)).not.toContain('hunter2');
});
