import { readdirSync } from 'node:fs';
import { Slot } from '../../lib/features/adoption/slot';
import { decodeState, encodeState } from '../../lib/features/adoption/state-file';
import { STATE_OF_PHASE } from '../../lib/process/phases';
import { contents, fixture, fixturePath, PHASES, RELEASES } from './fixtures';

describe.each(RELEASES)('the state files of %s', (release) => {
  const decoded = (name) => decodeState(fixture(release, `state/${name}.state`));

  it.each(Object.entries(PHASES))('the phase %s keeps its meaning', (name, [state, members]) => {
    const { kind, ...rest } = decoded(name).record.phase;
    expect([STATE_OF_PHASE[kind], rest]).toEqual([state, members]);
  });

  it('have each process as that daemon reported it', () => {
    const reported = JSON.parse(fixture(release, 'adoptable.json'));
    const found = reported.map(({ name }) => {
      const { settings, record, run } = decoded(name);
      const pid = 'pid' in record.phase ? run.pid : 0;
      return { name: settings.name, statename: STATE_OF_PHASE[record.phase.kind], pid };
    });
    expect(found).toEqual(reported.map(({ name, statename, pid }) => ({ name, statename, pid })));
  });

  it('are written back as the release wrote them', () => {
    const names = readdirSync(fixturePath(release, 'state')).map((name) => `state/${name}`);
    for (const data of [...names, 'leaving.state'].map((name) => fixture(release, name))) {
      expect(contents(encodeState(decodeState(data)))).toStrictEqual(contents(data));
    }
  });

  it('keep what was held in memory, the FastCGI socket, and that a shutdown had begun', () => {
    expect(String(decoded('reader').unsentInput)).toMatch(/^x+$/);
    expect(decoded('reader').stdout.route.fileLine).toBe('half');
    expect(decoded('fastcgi_0')).toMatchObject({ groupKind: 'fastcgi', socket: { kind: 'unix' }, leaving: false });
    expect(decodeState(fixture(release, 'leaving.state')).leaving).toBe(true);
  });

  it('include a spawn note that names the same run', () => {
    const { pid, startTicks } = decoded('running').run;
    expect(new Slot(fixturePath(release, 'running')).readSpawnNote()).toEqual({ pid, startTicks });
  });
});
