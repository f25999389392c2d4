import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bin, ROOT, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { until } from '../../support/until';

test('the demo spreads its shop over its instances, survives the loss of one, and cleans up', async () => {
  const demo = run(join(ROOT, 'conf/cluster/run'), [], { env: { ...process.env, TMPDIR: scratch().dir } });
  const [, config] = await until(() => /-c (\S+) sstatus/.exec(demo.stdout));
  const hosts = async () => {
    const { stdout } = await run(bin('supervisorctl'), ['-c', config, 'sstatus', 'shop:*', 'store:database']).finished;
    const found = [...stdout.matchAll(/RUNNING +(\S+)/g)].map(([, identifier]) => identifier);
    return found.length === 5 ? [...new Set(found)] : [];
  };
  await until(async () => (await hosts()).length > 1, 'the shop to run', 45_000);
  process.kill(Number(readFileSync(join(dirname(config), '../alpha/supervisord.pid'), 'utf8')), 'SIGKILL');
  const [, alpha] = /Dashboard: +http:..([^/]+)/.exec(demo.stdout);
  const hasMoved = (found) => found.length > 0 && !found.includes(alpha);
  await until(async () => hasMoved(await hosts()), 'the shop to run without alpha', 45_000);
  demo.child.kill('SIGTERM');
  expect(await demo.exited).toBe(0);
  expect(existsSync(config)).toBe(false);
}, 120_000);
