// conf/docker/Dockerfile, on a base image made from local files, so that no registry is needed.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT, run } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';
import { archive, debianRoot, onHost } from './support';

test("the Dockerfile's image builds, runs its program, is healthy and stops", async () => {
  const files = scratch();
  const storage = ['--storage-driver=vfs', `--root=${files.path('images')}`, `--runroot=${files.path('run')}`];
  const buildah = (...words) => onHost('buildah', ...storage, ...words);
  const base = await buildah('from', 'scratch');
  await buildah('add', '--quiet', base, debianRoot('debian'), '/');
  await buildah('config', '--env', 'PATH=/usr/sbin:/usr/bin', base);
  await buildah('commit', '--quiet', '--rm', base, 'localhost/base');

  cpSync(join(ROOT, 'conf/docker'), files.path('context/conf/docker'), { recursive: true });
  cpSync(archive('x64'), files.path(`context/release/${basename(archive('x64'))}`));
  const options = ['--isolation=chroot', '--format=docker', '--pull-never', '--build-arg=BASE=localhost/base'];
  await buildah(
    'build',
    ...options,
    '-f',
    'conf/docker/Dockerfile',
    '-t',
    'localhost/supervisord',
    files.path('context'),
  );

  const { config } = JSON.parse(await buildah('inspect', '--type=image', 'localhost/supervisord')).Docker;
  const container = await buildah('from', '--pull-never', 'localhost/supervisord');
  const inside = ['run', '--isolation=chroot', container, '--'];
  const daemon = run('buildah', [...storage, ...inside, ...config.Entrypoint]);
  await until(() => daemon.stdout.includes('clock | ') || daemon.child.exitCode !== null);
  expect(daemon.stdout + daemon.stderr).toContain('clock | ');
  const pid = await buildah(...inside, ...config.Healthcheck.Test.slice(1));
  expect(await onHost('readlink', `/proc/${pid}/exe`)).toMatch(/\/opt\/supervisord-ts\/.*\/runtime\/node$/);
  process.kill(Number(pid), 'SIGTERM');
  expect(await daemon.finished).toMatchObject({ code: 0, stdout: expect.stringContaining('stopped: clock') });
}, 600_000);
