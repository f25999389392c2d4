import { lstatSync } from 'node:fs';
import { scratch } from '../../support/scratch';
import { expectSuccess, expectToSupervise, npm, project, snapshot } from './support';

jest.setTimeout(600_000);

function repository() {
  const { dir } = scratch();
  snapshot(dir);
  return `git+file://${dir}`;
}

test('installs from a git URL into a project', async () => {
  const files = project();
  expectSuccess(await npm(files.dir, ['install', repository()]));
  await expectToSupervise(files.path('node_modules/.bin'));
});

test('installs from a git URL globally', async () => {
  const files = scratch();
  expectSuccess(await npm(files.dir, ['install', '--global', '--prefix', files.dir, repository()]));
  expect(lstatSync(files.path('lib/node_modules/supervisord-ts')).isDirectory()).toBe(true);
  await expectToSupervise(files.path('bin'));
});
