import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { watchFiles } from '../../../../lib/features/autoreload/file-watcher';
import { onCleanup, scratch } from '../../../support/scratch';
import { until } from '../../../support/until';

function watching(files, directory, patterns = ['*']) {
  const seen = [];
  const onChange = (path) => seen.push(path);
  const request = { patterns, ignorePatterns: [], isOurs: () => false, onChange, onError: onChange };
  onCleanup(watchFiles({ directory: files.path(directory), ...request }));
  return seen;
}

/** Again and again, since nothing tells when the watch is in place, and slowly, so that each edit can die down. */
async function editUntilSeen(files, seen, file) {
  let edited = -Infinity;
  await until(() => {
    if (seen.includes(files.path(file))) return true;
    if (performance.now() - edited > 700) files.write(file, String((edited = performance.now())));
    return false;
  }, `an edit of ${file} to be seen`);
}

const switchLink = (link, target) => `ln -s ${target} next && mv -T next ${link}`;

test.each([
  ['a link that is switched', 'ln -s r1/app live', switchLink('live', 'r2/app'), 'live'],
  ['a link further up', 'ln -s r1 live', switchLink('live', '"$PWD/r2"'), 'live/app'],
  ['a link that another leads through', 'ln -s r1 b; ln -s ../b/app r2/a', switchLink('b', 'r2'), 'r2/a'],
  ['a directory that is moved into place', 'true', 'mv r1/app old; mv r2/app r1/app', 'r1/app'],
  ['a parent that is moved into place', 'true', 'mv r1 old; mv r2 r1', 'r1/app'],
  ['a directory that is removed and made again', 'true', 'rm -r r1; mkdir -p r1/app', 'r1/app'],
])('follows %s', async (_, prepare, replace, directory) => {
  const files = scratch();
  const sh = (line) => execFileSync('sh', ['-ec', line], { cwd: files.dir });
  sh(`mkdir -p r1/app r2/app; ${prepare}`);
  // Two, since they share the underlying watches.
  const both = [watching(files, directory), watching(files, directory, ['*.py'])];
  for (const seen of both) await editUntilSeen(files, seen, `${directory}/before.py`);
  sh(replace);
  for (const seen of both) await until(() => seen.includes(files.path(directory)), 'the replacement to be seen');
  for (const seen of both) await editUntilSeen(files, seen, `${directory}/after.py`);
});

test.each([
  ['a link inside that is switched', 'ln -s ../one app/lib', switchLink('app/lib', '../two')],
  ['a directory inside that is moved into place', 'mv one app/lib', 'mv app/lib old; mv two app/lib'],
])('follows %s', async (_, prepare, replace) => {
  const files = scratch();
  const sh = (line) => execFileSync('sh', ['-ec', line], { cwd: files.dir });
  sh(`mkdir app one two; touch one/same.py two/same.py; ${prepare}`);
  const seen = watching(files, 'app');
  await editUntilSeen(files, seen, 'app/lib/before.py');
  sh(replace);
  await until(() => seen.includes(files.path('app/lib')), 'the replacement to be seen');
  await editUntilSeen(files, seen, 'app/lib/same.py');
});

test('takes no notice of a replaced directory that has no file of interest', async () => {
  const files = scratch();
  for (const name of ['app/cache/sub/a.txt', 'fresh/sub/a.txt']) files.write(name, '');
  const seen = watching(files, 'app', ['*.py']);
  await editUntilSeen(files, seen, 'app/before.py');
  execFileSync('sh', ['-ec', 'mv app/cache old; mv fresh app/cache'], { cwd: files.dir });
  await sleep(1000);
  await editUntilSeen(files, seen, 'app/after.py');
  expect(seen).not.toContain(files.path('app/cache'));
});

test.each([
  ['is missing', 'true'],
  ['is a loop of links', 'ln -s deep deep'],
])('waits for a directory that %s at first', async (_, prepare) => {
  const files = scratch();
  const sh = (line) => execFileSync('sh', ['-ec', line], { cwd: files.dir });
  sh(prepare);
  const seen = watching(files, 'deep/er/app');
  sh('rm -f deep; mkdir -p deep/er/app');
  await until(() => seen.length > 0);
  expect(seen).toEqual([files.path('deep/er/app')]);
  await editUntilSeen(files, seen, 'deep/er/app/main.py');
});
