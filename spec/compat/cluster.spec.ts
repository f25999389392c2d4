import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { releaseRoot, RELEASES } from '../../scripts/compat/releases';
import { bin } from '../support/daemon';
import { until } from '../support/until';
import { startPair } from './scenarios/cluster';
import { membersOf } from './surface/facts';

const runsOn = (observer, namespec, ...hosts) =>
  until(
    async () => {
      const { statename, identifiers } = await observer.process(namespec);
      const wanted = hosts.map(({ identifier }) => identifier);
      return statename === 'RUNNING' && isDeepStrictEqual(identifiers.sort(), wanted.sort());
    },
    `${namespec} to run on ${hosts.map(({ identifier }) => identifier)}`,
  );

describe.each(RELEASES)('a cluster of %s and this tree', (release) => {
  const released = join(releaseRoot(release), 'bin/supervisord');

  describe.each([
    ['the release', { a: released, b: bin('supervisord') }],
    ['this tree', { a: bin('supervisord'), b: released }],
  ])('with %s as master', (_, executables) => {
    it('starts up, takes orders both ways, settles a crash and a conflict, and ends together', async () => {
      const { a, b } = await startPair(executables);
      for (const observer of [a, b]) {
        expect(await observer.ask('get_master_identifier')).toBe(a.identifier);
        await runsOn(observer, 'app:mobile', a);
        await runsOn(observer, 'app:on_b', b);
        await observer.sees('hopeless:unplaced', 'FATAL');
        await observer.sees('hopeless:missing', 'FATAL');
      }
      expect(b.read('setup')).toBe('ran\n');

      for (const [sender, recipient, namespec] of [
        [b, a, 'app:on_a'],
        [a, b, 'app:on_b'],
      ]) {
        await sender.ask('restart_process', 'CONFIG', namespec, 'extra');
        const started = { statename: 'RUNNING', extra_args: 'extra' };
        expect(await recipient.ask('get_local_process_info', namespec)).toMatchObject(started);
        expect(await sender.ask('get_inner_process_info', recipient.identifier, namespec)).toMatchObject([started]);
        await sender.ask('stop_process', namespec);
        expect(await recipient.info(namespec)).toMatchObject({ statename: 'STOPPED' });
      }

      await b.call('signalProcess', 'fragile:crasher', 'KILL');
      await a.reaches('fragile:bystander', 'STOPPED');

      await b.call('startProcess', 'app:mobile');
      await b.inState('CONCILIATION');
      const [old, current] = executables.a === released ? [a, b] : [b, a];
      const conflicts = (instance) => instance.ask('get_conflicts').then((result) => membersOf('conflicts', result));
      expect(await conflicts(current)).toEqual(expect.arrayContaining(await conflicts(old)));
      await b.ask('conciliate', 'SENICIDE');
      await runsOn(a, 'app:mobile', b);

      await b.inState('OPERATION');
      await b.ask('restart_sequence');
      await runsOn(a, 'app:on_b', b);
      await b.ask('shutdown');
      expect(await Promise.all([a.exited, b.exited])).toEqual([0, 0]);
    });

    it('fences across versions, and fails over when the master is killed', async () => {
      const { etcd, a, b } = await startPair(executables, { auto_fence: true });
      await runsOn(b, 'app:mobile', a);
      await b.call('startProcess', 'app:mobile', false);
      await b.logged(`${a.identifier} owns this process`);
      await b.reaches('app:mobile', 'FATAL');

      a.child.kill('SIGKILL');
      await a.exited;
      // What etcd does by itself once the lease has run out.
      const { session } = JSON.parse(
        await etcd.members[0].ctl('get', '--print-value-only', '/supvisors/v1/roles/master'),
      );
      await etcd.members[0].ctl('lease', 'revoke', BigInt(session).toString(16));

      await runsOn(b, 'app:mobile', b);
      await b.inState('OPERATION');
      expect(await b.ask('get_master_identifier')).toBe(b.identifier);
    });
  });
});
