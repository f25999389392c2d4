import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { bin, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';

const PROGRAM = '; kept\n[program:a]\ncommand=a %(here)s\n';

function templates() {
  const files = scratch();
  files.write('in/sub/all.ini', `${PROGRAM}[group:app]\nprograms=a\npriority=3`);
  const breed = (...args) =>
    run(bin('supvisors_breed'), ['-t', 'in', '-d', 'out', ...args], { cwd: files.dir }).finished;
  return { files, breed };
}

test('a group is replaced by numbered copies, in place or in files of their own', async () => {
  const { files, breed } = templates();
  const copy = (number) => `[group:app_0${number}]\nprograms=a\npriority=3\n`;
  expect(await breed('-b', 'app=2')).toMatchObject({ code: 0, stdout: '' });
  expect(files.read('out/sub/all.ini')).toBe(PROGRAM + copy(1) + copy(2));
  expect((await breed('-b', 'app=2', '-x', '-v')).stdout).toContain('Writing file: out/sub/group_app_02.ini');
  expect([files.read('out/sub/all.ini'), files.read('out/sub/group_app_02.ini')]).toEqual([PROGRAM, copy(2)]);
});

test('text in a legacy code page is copied as it is', async () => {
  const { files, breed } = templates();
  const xml = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?>\n<root name="r\xe8gles"/>\n', 'latin1');
  writeFileSync(files.path('in/rules.xml'), xml);
  writeFileSync(files.path('in/old.ini'), '[group:old]\n; caf\xe9\n', 'latin1');
  await breed('-b', 'old=1', '-p', '*');
  expect(readFileSync(files.path('out/old.ini'), 'latin1')).toBe('[group:old_01]\n; caf\xe9\n');
  expect(readFileSync(files.path('out/rules.xml'))).toEqual(xml);
});

test.each([
  [['-b', 'app=2', 'other=1'], 'no template has [group:other]'],
  [['-b', 'app=0'], 'expected GROUP=COUNT'],
  [['-b', 'app=1', '-p', '*.conf'], 'no file in in matches *.conf'],
  [[], 'Missing required argument: breed'],
])('%j is refused, and writes nothing', async (args, message) => {
  const { files, breed } = templates();
  expect(await breed(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(existsSync(files.path('out'))).toBe(false);
});
