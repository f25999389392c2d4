import { ActivityLog } from '../../../lib/logs/activity-log';

const LEVELS = ['critical', 'error', 'warn', 'info', 'debug', 'trace', 'blather'];
const NOW = new Date(2026, 0, 2, 3, 4, 5, 6);

async function written(settings, entries) {
  let text = '';
  const targets = { open: () => ({ write: (bytes) => (text += bytes), close: () => undefined }) };
  const log = new ActivityLog({ loglevel: 'blather', logFormat: 'text', ...settings }, targets);
  for (const [level, message] of entries) log.write(level, message);
  await log.close();
  return text;
}

beforeEach(() => jest.useFakeTimers({ now: NOW, doNotFake: ['setImmediate', 'nextTick'] }));
afterEach(() => jest.useRealTimers());

test.each(LEVELS.map((level, rank) => [level, rank]))(
  'at level %s, writes that and all above',
  async (loglevel, rank) => {
    const labels = ['CRIT', 'ERRO', 'WARN', 'INFO', 'DEBG', 'TRAC', 'BLAT'].slice(0, rank + 1);
    const entries = LEVELS.map((level) => [level, 'a']);
    expect(await written({ loglevel }, entries)).toBe(
      labels.map((label) => `2026-01-02 03:04:05,006 ${label} a\n`).join(''),
    );
  },
);

test.each(['', '%s %d', 'a\nb\t"c"\\', '\x1b[31m\0\x7f', 'é😀\u2028', '\ud800'])(
  'writes the message %j',
  async (message) => {
    const entries = [['warn', message]];
    expect(await written({}, entries)).toBe(`2026-01-02 03:04:05,006 WARN ${Buffer.from(message)}\n`);
    const json = JSON.stringify({ timestamp: NOW.toISOString(), level: 'warn', message });
    expect(await written({ logFormat: 'json' }, entries)).toBe(`${json}\n`);
  },
);
