// The files in conf/systemd and conf/docker, with neither systemd nor an image. spec/packages tries both.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { childrenOf, ROOT, run, testAsRoot } from '../support/daemon';
import { scratch } from '../support/scratch';
import { until } from '../support/until';

const shipped = (name) => readFileSync(join(ROOT, 'conf', name), 'utf8');

test.each([[[]], [['adopt.conf']]])('systemd finds no fault with the unit and the drop-ins %j', async (dropIns) => {
  const files = scratch();
  const text = shipped('systemd/supervisord.service').replaceAll('/usr/local/bin', join(ROOT, 'bin'));
  const unit = files.write('supervisord.service', text);
  for (const name of dropIns) files.write(`supervisord.service.d/${name}`, shipped(`systemd/${name}`));
  // A misspelt setting is only a warning.
  expect(await run('systemd-analyze', ['verify', unit]).finished).toEqual({ code: 0, stdout: '', stderr: '' });
});

testAsRoot("the Dockerfile's command works as PID 1: it logs, is healthy, reaps orphans and stops", async () => {
  const files = scratch();
  const config = files.write('supervisord.conf', shipped('docker/supervisord.conf'));
  const dockerfile = shipped('docker/Dockerfile').replaceAll('/etc/supervisord.conf', config);
  const command = (instruction) => JSON.parse(new RegExp(`^${instruction} (.*)`, 'm').exec(dockerfile)[1]);
  const options = { env: { PATH: `${join(ROOT, 'bin')}:${process.env.PATH}` } };
  const inside = ['sh', '-c', 'mount -t tmpfs none /run && exec "$@"', 'sh', ...command('ENTRYPOINT')];
  const container = run('unshare', ['--pid', '--fork', '--mount-proc', ...inside], options);
  await until(() => container.stdout.includes('clock | '));

  const [init] = childrenOf(container.pid);
  const exec = (...words) => run('nsenter', ['-t', String(init), '--pid', '--mount', ...words], options).finished;
  expect(await exec(...command('HEALTHCHECK CMD'))).toMatchObject({ code: 0, stdout: '1\n' });
  await exec('sh', '-c', '(while kill -0 $$ 2>/dev/null; do sleep 0.1; done) &');
  await until(() => container.stdout.includes('reaped unknown pid'));
  process.kill(init, 'SIGTERM');
  expect(await container.finished).toMatchObject({ code: 0, stdout: expect.stringContaining('stopped: clock') });
});
