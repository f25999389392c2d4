import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { program, startDaemon } from '../../support/daemon';
import { upgrade } from '../../support/handover';
import { scratch } from '../../support/scratch';

test('an activity log that always has more to write is not taken for a stalled one', async () => {
  const files = scratch();
  execFileSync('cc', ['-shared', '-fPIC', '-o', files.path('slow.so'), join(__dirname, 'slow-disk.c')]);
  const restarting = Array.from({ length: 20 }, (_, index) =>
    program(`p${index}`, `sleep ${(index * 0.05).toFixed(2)}`, { autorestart: true }),
  );
  const daemon = await startDaemon(restarting, { files, env: { LD_PRELOAD: files.path('slow.so') } });
  await upgrade(daemon);
  expect(await daemon.call('getPID')).toBe(daemon.pid);
});
