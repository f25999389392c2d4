import { join } from 'node:path';
import { releaseRoot, RELEASES } from '../../scripts/compat/releases';
import { bin, program, startDaemon } from '../support/daemon';
import { scratch } from '../support/scratch';
import { expectOverridesKept } from './carries-on';
import { applyOverrides } from './scenarios/phases';

const SECTIONS = [
  program('scaled', 'sleep 600', { numprocs: 2, process_name: '%(program_name)s_%(process_num)d' }),
  program('disabled'),
];

describe.each(RELEASES)('%s', (release) => {
  const released = join(releaseRoot(release), 'bin/supervisord');

  it.each([
    ['writes overrides that this tree reads', released, bin('supervisord')],
    ['reads the overrides of this tree', bin('supervisord'), released],
  ])('%s', async (_, writer, reader) => {
    const options = { files: scratch(), supervisord: { statedir: '@DIR@/state' } };
    const first = await startDaemon(SECTIONS, { ...options, executable: writer });
    await applyOverrides(first);
    await first.call('shutdown');
    await first.exited;
    const second = await startDaemon(SECTIONS, { ...options, executable: reader });
    await second.reaches('scaled:scaled_2', 'RUNNING');
    await expectOverridesKept(second);
  });
});
