import { formatBytes, formatDuration } from '../../../rpc/contract/format';

test('quantities are short enough for a column', () => {
  expect([0, 999, 1023, 1536, 150 * 2 ** 20].map(formatBytes)).toEqual(['0 B', '999 B', '1.0 KB', '1.5 KB', '150 MB']);
  expect([-1, 59, 3600, 90061].map(formatDuration)).toEqual(['0s', '59s', '1h 0m', '1d 1h']);
});
