import { formatOverrides, parseOverrides } from '../../lib/features/overrides/file';
import { fixture, RELEASES } from './fixtures';

it.each(RELEASES)('reads the overrides of %s, and writes them the same', (release) => {
  const text = String(fixture(release, 'overrides.ini'));
  expect(parseOverrides(text)).toEqual({
    scaled: { 'scaled:scaled': { numprocs: 3, configured: 2 } },
    disabledPrograms: ['disabled:disabled'],
    disabledProcesses: ['scaled:scaled_1'],
  });
  expect(formatOverrides(parseOverrides(text))).toBe(text);
});
