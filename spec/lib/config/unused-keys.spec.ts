// A row of the catalogue is enough to have a key documented and accepted. This checks that it also does something: when
// the value that is read for it changes, so does a member of the settings that the product's code reads.
import { inspect } from 'node:util';
import { loadClientConfig } from '../../../lib/config/client-config';
import { SECTION_KINDS } from '../../../lib/config/keys/catalog';
import { loadConfig } from '../../../lib/config/load';
import { SectionReader } from '../../../lib/config/section-reader';
import { DaemonReader } from '../../../lib/config/sections/daemon';
import { section } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { usedMembers } from './used-members';

/** Its keys are all converted into one `options` object, so the question is only whether code uses each member. */
const CLUSTER = 'rpcinterface:supvisors';

/** Where the row's example or default would need something of this machine, or would hide another key. */
const VALUES = {
  childlogdir: '@DIR@',
  statedir: '@DIR@',
  directory: '@DIR@',
  ssl_certfile: '@DIR@/pem',
  ssl_keyfile: '@DIR@/pem',
  chown: 'root:root',
  socket_owner: 'root:root',
  listen_owner: 'root:root',
  user: 'root',
  environment: 'A=b',
  stdout_logfile: '@DIR@/out',
  stderr_logfile: '@DIR@/err',
  files: 'included.conf',
  process_name: 'p%(process_num)d',
  depends_on: 'other',
  programs: 'member',
  autoreload: 'true',
};

/** What to read instead, where just any other value would be refused. */
const OTHER_VALUES = { cron: '0 0 * * *', events: ['TICK_5'] };

const nameOf = ({ header }) => (header.endsWith(':') ? `${header}${header.slice(0, -1)}` : header);

function configWithEveryKey() {
  const files = scratch();
  files.write('pem', '');
  files.write('included.conf', section('program:included', { command: 'cat' }));
  const sections = SECTION_KINDS.filter(({ header }) => header !== CLUSTER).map((kind) => {
    const values = Object.entries(kind.keys).map(([key, row]) => [key, VALUES[key] ?? row.example ?? row.default]);
    return section(nameOf(kind), {
      ...(kind.others === 'program' && { command: 'cat' }),
      ...Object.fromEntries(values),
    });
  });
  const programs = ['other', 'member'].map((name) => section(`program:${name}`, { command: 'cat' }));
  return files.write('supervisord.conf', [...sections, ...programs].join('\n'));
}

function another(value) {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return value + 1;
  if (Array.isArray(value)) return [];
  if (value instanceof Map) return new Map([['OTHER', '']]);
  if (typeof value === 'object')
    return Object.fromEntries(
      Object.entries(value).map(([name, each]) => [name, name === 'kind' ? each : another(each)]),
    );
  return `${value ?? ''}1`;
}

/** The paths of the members in which two values differ, without the indexes of arrays. */
function differences(a, b, path = []) {
  const isComposite = (value) => Array.isArray(value) || value?.constructor?.name === 'Object';
  if (!isComposite(a) || !isComposite(b)) return inspect(a) === inspect(b) ? [] : [path];
  const names = new Set([...Object.keys(a), ...Object.keys(b)]);
  return [...names].flatMap((name) => differences(a[name], b[name], Array.isArray(a) ? path : [...path, name]));
}

async function settingsOf(file) {
  // Without the notices, since a warning about a key is no use of it.
  return { Config: { ...(await loadConfig({ file })), notices: [] }, ClientConfig: await loadClientConfig({ file }) };
}

/** The settings, with `change` applied to what is read for one key. Undefined if nothing reads it. */
async function settingsWith(file, kind, key, change) {
  const { get } = SectionReader.prototype;
  let wasRead = false;
  SectionReader.prototype.get = function (name) {
    if (name !== key || this.section.name !== nameOf(kind)) return get.call(this, name);
    wasRead = true;
    return change(get.call(this, name));
  };
  const settings = await settingsOf(file).finally(() => (SectionReader.prototype.get = get));
  return wasRead ? settings : undefined;
}

let members;
beforeAll(() => {
  members = usedMembers();
});

async function problemWith(kind, key) {
  const { readsSetting, readsOption } = members;
  if (kind.header === CLUSTER) {
    // The factory is read as that of any other interface.
    const asInterface = SECTION_KINDS.find(({ header }) => header === 'rpcinterface:');
    if (key in asInterface.keys) return problemWith(asInterface, key);
    return readsOption(key) ? undefined : 'no code uses the option';
  }
  const file = configWithEveryKey();
  const changed = await settingsWith(file, kind, key, (value) => OTHER_VALUES[key] ?? another(value));
  if (!changed) return 'nothing reads it';
  const paths = differences(await settingsOf(file), changed);
  if (paths.length === 0) return 'its value does not reach the settings';
  return paths.some(readsSetting) ? undefined : `no code uses ${paths[0].join('.')}`;
}

describe.each(SECTION_KINDS)('in [$header]', (kind) => {
  test.each(Object.keys(kind.keys))('%s has an effect', async (key) => {
    expect(await problemWith(kind, key)).toBeUndefined();
  });
});

describe('this check notices', () => {
  const [daemon] = SECTION_KINDS;
  afterEach(() => jest.restoreAllMocks());

  test('a row that nothing reads', async () => {
    daemon.keys.unread = daemon.keys.minfds;
    expect(await problemWith(daemon, 'unread').finally(() => delete daemon.keys.unread)).toBe('nothing reads it');
    expect(await problemWith({ header: CLUSTER }, 'unread')).toBe('no code uses the option');
  });

  test.each([
    ['is dropped', () => ({}), 'its value does not reach the settings'],
    ['goes to a member that no code uses', (value) => ({ unused: value }), 'no code uses Config.daemon.unused'],
  ])('a value that %s', async (_, store, problem) => {
    const { settings } = DaemonReader.prototype;
    jest.spyOn(DaemonReader.prototype, 'settings').mockImplementation(function () {
      const { minfds, ...rest } = settings.call(this);
      return { ...rest, ...store(minfds) };
    });
    expect(await problemWith(daemon, 'minfds')).toBe(problem);
  });
});
