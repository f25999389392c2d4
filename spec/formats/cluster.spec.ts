import { put } from '../../lib/features/cluster/coordination/records';
import { Replica } from '../../lib/features/cluster/coordination/replica';
import { fixture, RELEASES } from './fixtures';

/** Gives the replica at the end of the history, and every row that it held on the way with the write that made it. */
function replay(release, name) {
  const warnings = [];
  const replica = new Replica({ wants: () => true, write: (_, message) => warnings.push(message) });
  const seen = [];
  for (const line of String(fixture(release, `${name}.etcd.jsonl`))
    .trim()
    .split('\n')) {
    const { revision, key: fullKey, value } = JSON.parse(line);
    const [, key, table, rowName] = /^\/supvisors\/v1\/((\w+)\/(.*))$/.exec(fullKey);
    replica.apply({ revision, whole: false, writes: [{ key, value }] });
    if (value !== undefined) seen.push({ table, name: rowName, row: replica.tables[table].get(rowName), key, value });
  }
  expect(warnings).toEqual([]);
  return { replica, seen };
}

describe.each(RELEASES)("etcd's records from %s", (release) => {
  const everything = () => ['unfenced', 'fenced'].flatMap((name) => replay(release, name).seen);
  const rowsOf = (wanted) => everything().flatMap(({ table, row }) => (table === wanted ? row : []));
  const including = (...rows) => expect.arrayContaining(rows.map((row) => expect.objectContaining(row)));

  it('fill every table, and are written back as the release wrote them', () => {
    const rows = everything();
    const tables = new Set(rows.map(({ table }) => table));
    expect(tables).toEqual(new Set(['members', 'roles', 'owners', 'reports', 'refusals', 'orders', 'tasks']));
    for (const { table, name, row, key, value } of rows) {
      const written = put(table, name, row);
      expect([written.key, JSON.parse(written.value)]).toEqual([key, JSON.parse(value)]);
    }
  });

  it('hold every kind of task', () => {
    expect(rowsOf('tasks')).toEqual(
      including(
        { kind: 'lost', group: 'app', name: 'mobile', extraArgs: '' },
        { kind: 'crashed', group: 'fragile', name: 'crasher' },
        { kind: 'distribute', everything: true, from: { identifier: expect.any(String), session: expect.any(String) } },
        { kind: 'conciliate', strategy: 'INFANTICIDE' },
        { kind: 'end', ending: 'RESTART' },
        { kind: 'end', ending: 'SHUTDOWN' },
      ),
    );
  });

  it('hold every kind of order', () => {
    const start = (namespec, extraArgs, waitExit) => ({ kind: 'start', namespec, extraArgs, waitExit });
    expect(rowsOf('orders')).toEqual(
      including(
        { asMaster: false, command: start('app:on_a', 'extra', false), outcome: '' },
        { asMaster: true, command: start('app:setup', '', true) },
        { command: start('hopeless:missing', '', false), outcome: "can't find command '/no/such/file'" },
        { command: { kind: 'stop', namespec: 'app:mobile' } },
        { command: { kind: 'end', ending: 'SHUTDOWN' } },
      ),
    );
  });

  it('show the survivor of a failover as the master, and as the owner of what moved', () => {
    const { members, roles, owners, reports, refusals } = replay(release, 'fenced').replica.tables;
    expect([...members.values()]).toMatchObject([
      { nick: 'b', stereotypes: ['worker'], autoFence: true, ready: true, state: 'OPERATION' },
    ]);
    const [{ identifier, session }] = members.values();
    expect(roles.get('master')).toEqual({ identifier, session });
    expect(owners.get('app:mobile')).toMatchObject({ identifier, session });
    expect(reports.get(`${identifier}/app:mobile`)).toMatchObject({ state: 'RUNNING', active: true });
    expect(reports.get(`${identifier}/app:on_a`)).toMatchObject({ state: 'STOPPED', disabled: true });
    expect([...refusals.keys()]).toContain('hopeless:unplaced');
  });
});
