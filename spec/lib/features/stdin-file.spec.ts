import { execFileSync } from 'node:child_process';
import { program, startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';

const cat = program('a', 'cat', { stdin_file: '@DIR@/in', stdout_logfile: '@DIR@/out', startretries: 0 });

test('each run reads the file from its start, and a missing one is a failed start', async () => {
  const daemon = await startDaemon([cat]);
  expect((await daemon.reaches('a', 'FATAL')).description).toBe(`can't open stdin_file ${daemon.path('in')}: ENOENT`);
  daemon.write('in', 'text\n');
  for (const expected of ['text\n', 'text\ntext\n']) {
    await daemon.call('startProcess', 'a');
    await daemon.reaches('a', 'EXITED');
    await daemon.logged(expected, 'out');
  }
});

test('a FIFO needs no writer yet, and outlasts each one', async () => {
  const files = scratch();
  execFileSync('mkfifo', [files.path('in')]);
  const daemon = await startDaemon([cat], { files });
  await daemon.reaches('a', 'RUNNING');
  for (const text of ['one\n', 'two\n']) {
    files.write('in', text);
    await daemon.logged(text, 'out');
  }
});
