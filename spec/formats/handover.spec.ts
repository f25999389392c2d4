import { decodeHandover, encodeHandover } from '../../daemon/upgrade/handover';
import { STATE_OF_PHASE } from '../../lib/process/phases';
import { contents, fixture, PHASES, RELEASES } from './fixtures';

describe.each(RELEASES)('the hand-overs of %s', (release) => {
  const decoded = (name) => decodeHandover(fixture(release, `${name}.handover`));
  const processesOf = (name) =>
    Object.fromEntries(
      decoded(name).snapshot.groups.flatMap(({ processes }) => processes.map((each) => [each.settings.name, each])),
    );

  describe.each(['plain', 'adoptable', 'adopted'])('%s', (name) => {
    it('has each process as that daemon reported it', () => {
      const reported = JSON.parse(fixture(release, `${name}.json`));
      const found = Object.entries(processesOf(name)).map(([each, { record }]) => ({
        name: each,
        statename: STATE_OF_PHASE[record.phase.kind],
        pid: record.phase.pid ?? 0,
        start: Math.floor(record.startTime / 1000),
        exitstatus: record.exitCode,
        spawnerr: record.spawnError,
      }));
      const byName = (a, b) => a.name.localeCompare(b.name);
      expect(found.sort(byName)).toEqual(reported.sort(byName));
    });

    it('is written back as the release wrote it', () => {
      expect(contents(encodeHandover(decoded(name)))).toStrictEqual(contents(fixture(release, `${name}.handover`)));
    });
  });

  it.each(Object.entries(PHASES))('the phase %s keeps its meaning', (name, [state, members]) => {
    const { kind, ...rest } = processesOf('plain')[name].record.phase;
    expect([STATE_OF_PHASE[kind], rest]).toEqual([state, members]);
  });

  it('keeps the phases apart, and what qualifies them', () => {
    const processes = processesOf('plain');
    const kinds = new Set(Object.keys(PHASES).map((name) => processes[name].record.phase.kind));
    expect(kinds.size).toBe(Object.keys(PHASES).length);
    expect(processes.restarting.record.restartDue).toBe(true);
    expect(processes.respawning.record.phase.automatic).toBe(true);
  });

  it('keeps input and output that were held back', () => {
    const { reader, capturer } = processesOf('plain');
    expect(String(reader.child.stdin.unsent)).toMatch(/^x+$/);
    expect(reader.child.stdout.route.fileLine).toBe('half');
    expect(String(capturer.child.stdout.route.capture.message)).toBe('first ');
  });

  it("keeps each feature's state", () => {
    const { features } = decoded('adoptable').snapshot;
    const { nextSerial, pools } = features.get('listeners');
    const payloads = (events) => events.map(({ payload }) => String(payload).replace('type:note\n', ''));
    expect([nextSerial, pools.get('broken').dropped]).toEqual([3, 1]);
    expect(payloads([pools.get('busy').listeners.get('busy').event])).toEqual(['one']);
    expect(payloads(pools.get('busy').events)).toEqual(['two', 'three']);
    expect(features.get('overrides').scaled).toEqual({ 'scaled:scaled': { numprocs: 3, configured: 2 } });
    expect(features.get('fastcgi')).toMatchObject([{ groupName: 'fastcgi', address: { kind: 'unix' } }]);
    expect(decoded('adoptable').descriptors).toEqual(
      expect.arrayContaining([features.get('adoption').lock, features.get('fastcgi')[0].fd]),
    );
  });
});
