import fc from 'fast-check';
import { byText } from '../../../lib/config/compare';
import { compareNames } from '../../../rpc/contract/process-names';
import { byGroup } from '../../../web/processes/rows';
import { configure, program, startDaemon } from '../../support/daemon';
import { loadFiles } from './support';

const IN_ORDER = ['B', 'a', 'a10', 'a2', 'é', 'ｚ', '😀'];
const REVERSED = IN_ORDER.toReversed();

test.each([byText, compareNames])('%p orders by code point, which is the order of UTF-8', (compare) => {
  const anyName = fc.array(fc.constantFrom(...IN_ORDER, '😁'), { maxLength: 3 }).map((parts) => parts.join(''));
  const check = (a, b) => Math.sign(compare(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b));
  fc.assert(fc.property(anyName, anyName, check), { numRuns: 1000 });
});

test('so do reread, status and the dashboard', async () => {
  const daemon = await startDaemon([]);
  const names = async (action) => (await daemon.ctl(action)).stdout.match(/^[^\s:]+/gmu);
  configure(
    daemon.files,
    REVERSED.map((name) => program(name, 'true', { autostart: false })),
  );
  expect(await names('reread')).toEqual(IN_ORDER);
  await daemon.ctl('update');
  expect(await names('status')).toEqual(IN_ORDER);
  expect([...byGroup(REVERSED.map((name) => ({ group: name, name }))).keys()]).toEqual(IN_ORDER);
});

test('so do includes, where ? is any one code point', async () => {
  const files = Object.fromEntries(REVERSED.map((name) => [`${name}.ini`, '']));
  const { notices } = await loadFiles({ 'main.conf': '[supervisord]\n[include]\nfiles=?.ini', ...files });
  expect(notices.map(({ message }) => /([^/]+)\.ini/.exec(message)[1])).toEqual(['B', 'a', 'é', 'ｚ', '😀']);
});
