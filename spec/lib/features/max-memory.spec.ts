import { program, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { node, sh } from './support';

test('restarts a program whose child outgrows the limit, and no other', async () => {
  const files = scratch();
  files.write('hog.js', 'globalThis.kept = Buffer.alloc(150e6, 1); setTimeout(() => {}, 6e5);');
  const options = { max_memory: '120MB', stopasgroup: true };
  const hog = program('hog', sh(`${node('hog.js')} & wait`), options);
  const daemon = await startDaemon([hog, program('modest', 'sleep 600', options)], { files });
  const log = await daemon.logged(/restarting hog: it uses \d+\.\dMB, over max_memory=120.0MB[^]*spawned: 'hog'/);
  expect(log).not.toContain('restarting modest');
});
