import { join } from 'node:path';
import { RELEASES } from '../../../scripts/compat/releases';
import { supvisors } from '../../support/cluster';
import { inetServer } from '../../support/console';
import { configure, freePort, run, section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { expectNothingGone, releasedTable } from './facts';

/** Put into every section, to show that an unknown key would be reported there. */
const UNKNOWN = { no_such_key: 1 };

/** In place of examples that name a file or user that need not exist, or that do not go together. */
const VALUES = {
  ...{ command: 'true', programs: 'program', depends_on: 'other', files: '@DIR@/included.conf' },
  ...{ directory: '@DIR@', childlogdir: '@DIR@', statedir: '@DIR@/state', socket: 'unix://@DIR@/fcgi' },
  ...{ stdout_logfile: '@DIR@/out', stderr_logfile: '@DIR@/err' },
  ...{ ssl_certfile: '@DIR@/empty', ssl_keyfile: '@DIR@/empty', envFiles: '@DIR@/empty' },
};

const valuesFor = (table) =>
  Object.fromEntries(Object.entries(table).map(([name, key]) => [name, VALUES[name] ?? key.example ?? key.default]));

async function supervisord(root, config, flag) {
  const { code, stdout, stderr } = await run(join(root, 'bin/supervisord'), ['-c', config, flag]).finished;
  expect({ code, output: code === 0 ? '' : stdout + stderr }).toEqual({ code: 0, output: '' });
  return stdout;
}

/** `sections` are pairs of a header and its keys. Gives the keys that --check does not call unknown. */
async function knownKeys(root, config, sections) {
  const report = await supervisord(root, config, '--check');
  const isUnknown = (header, key) => report.includes(`For [${header}], unknown key ${key.toLowerCase()} `);
  expect(sections.map(([header]) => header).filter((header) => !isUnknown(header, 'no_such_key'))).toEqual([]);
  return sections.flatMap(([header, keys]) =>
    Object.keys(keys).flatMap((key) => (isUnknown(header, key) ? [] : `[${header}] ${key}`)),
  );
}

const settingsIn = (path, value) =>
  typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, member]) => settingsIn(`${path}.${key}`, member))
    : [`${path} = ${value}`];

describe.each(RELEASES)('of %s', (release) => {
  async function configWithEveryKey() {
    // The keys of a plug-in's section are its own business, but for the cluster's, which are checked below.
    const kinds = (await releasedTable(release, 'lib', 'SECTION_KINDS')).filter(({ others }) => others !== 'any');
    const sections = kinds.map(({ header, keys, others }) => [
      header.replace(/(\w+):$/, header === 'fcgi-program:' ? '$1:fastcgi' : '$1:$1'),
      { ...(others === 'program' && { command: 'true' }), ...valuesFor(keys), ...UNKNOWN },
    ]);
    const unset = sections.flatMap(([, keys]) => Object.keys(keys).filter((key) => keys[key] === undefined));
    expect(unset).toEqual([]);
    const files = scratch();
    files.write('empty', '');
    files.write('included.conf', section('program:other', { command: 'true' }));
    return { sections, config: files.write('supervisord.conf', sections.map((each) => section(...each)).join('\n')) };
  }

  it('no config key is gone', async () => {
    const { config, sections } = await configWithEveryKey();
    const samples = ['[supervisord] adopt', '[program:program] ready_check', '[supervisorctl] prompt'];
    await expectNothingGone(release, (root) => knownKeys(root, config, sections), samples);
  });

  it('no config key has changed its effect on --print-config', async () => {
    const { config } = await configWithEveryKey();
    const survey = async (root) => settingsIn('', JSON.parse(await supervisord(root, config, '--print-config')));
    await expectNothingGone(release, survey, [`.file = ${config}`]);
  });

  it("no key of the cluster's section is gone", async () => {
    const table = (name) => releasedTable(release, 'lib', name);
    const current = Object.fromEntries(
      Object.entries(await table('CLUSTER_KEYS')).map(([name, key]) => [name, key.default ?? '1']),
    );
    const older = [...(await table('OLDER_NAMES'))].map(([name, meant]) => [name, current[meant]]);
    const needless = [...(await table('NEEDLESS_KEYS')).keys()].map((name) => [name, '']);
    // --check does not connect.
    const etcd = { etcd_endpoints: `https://127.0.0.1:${await freePort()}` };
    const files = scratch();
    const pem = files.write('empty', '');
    const named = { etcd_cafile: pem, etcd_certfile: pem, etcd_keyfile: pem, peer_cafile: pem };
    const keys = { ...current, ...Object.fromEntries([...older, ...needless]), ...etcd, ...named, ...UNKNOWN };
    const config = configure(files, [inetServer(await freePort()), supvisors(keys)]);
    const samples = ['etcd_lease', 'event_link', 'address_list'].map((key) => `[rpcinterface:supvisors] ${key}`);
    await expectNothingGone(release, (root) => knownKeys(root, config, [['rpcinterface:supvisors', keys]]), samples);
  });
});
