import { readClusterSettings } from '../../../../../lib/features/cluster/config/settings';
import { supvisors } from '../../../../support/cluster';
import { bin, configure, run, section } from '../../../../support/daemon';
import { scratch } from '../../../../support/scratch';

const ETCD = { etcd_endpoints: '127.0.0.1:1' };

function read(options, daemon = {}) {
  const servers = [{ address: { kind: 'inet', host: '127.0.0.1', port: 9002 } }];
  const config = { file: scratch().path('supervisord.conf'), servers, daemon: { identifier: 'supervisor', ...daemon } };
  return readClusterSettings({ options: new Map(Object.entries(options)) }, config);
}

test('an instance finds itself in the list by its identifier, or else by address and port', async () => {
  const options = { ...ETCD, address_list: '<one>127.0.0.1:9001:9101, 127.0.0.1', force_synchro_if: 'one' };
  const settings = await read(options);
  expect(settings.self).toEqual({ identifier: '127.0.0.1:9002', nick: '127.0.0.1', host: '127.0.0.1', port: 9002 });
  expect(settings).toMatchObject({ discovery: false, options: { core_identifiers: ['one'] } });
  expect((await read(options, { identifier: 'one' })).self.identifier).toBe('127.0.0.1:9001');
  expect(await read(ETCD, { identifier: 'new' })).toMatchObject({ discovery: true, self: { nick: 'new' } });
});

test.each([
  [{ supvisors_list: 'localhost:1,localhost:2' }, 'several instances need etcd'],
  [{ multicast_group: '239.0.0.1:7777' }, 'several instances need etcd'],
  [{ ...ETCD, supvisors_list: 'localhost:1' }, 'supvisors_list: no entry is this instance'],
  [{ ...ETCD, supvisors_list: '<a>localhost:1,<a>localhost:2' }, 'supvisors_list: a is listed twice'],
  [{ address_list: 'a b' }, "address_list: 'a b' is not of the form"],
  [{ etcd_endpoints: 'http://me:secret@localhost:1' }, /^etcd_endpoints: give credentials in etcd_username[^:]*$/],
  [{ ...ETCD, etcd_username: 'me' }, 'etcd_username and etcd_password go together'],
  [{ ...ETCD, etcd_cafile: '/nowhere.pem' }, 'etcd_cafile: ENOENT'],
  [{ ...ETCD, etcd_cafile: __filename }, 'every endpoint must begin with https://'],
  [{ etcd_lease: '1' }, 'etcd_lease: 1 is not between 3 and 3600'],
  [{ rules_file: 'none*.xml' }, 'rules_files: no file matches none*.xml'],
  [{ auto_fence: 'true' }, 'cannot go with adopt=true'],
])('%j is refused', async (options, message) => {
  await expect(read(options, { adopt: true })).rejects.toThrow(message);
});

test('--check names the key and the place of a mistake, and passes over what is merely not needed', async () => {
  const files = scratch();
  const check = (...sections) => run(bin('supervisord'), ['-c', configure(files, sections), '--check']).finished;
  const output = ({ stdout, stderr }) => stdout + stderr;
  const bad = await check(section('supvisors', { starting_strategy: 'FASTEST' }));
  expect(output(bad)).toMatch(
    /starting_strategy: 'FASTEST' is not one of .*\n +in \[rpcinterface:supvisors] at .*conf:\d+/,
  );
  const fair = await check(supvisors({ auto_fense: true, internal_port: 1 }));
  expect(output(fair)).toMatch(/^Warning: .*unknown key auto_fense .*Did you mean auto_fence\?\n.* is valid\n$/);
  expect([bad.code === 0, fair.code]).toEqual([false, 0]);
});
