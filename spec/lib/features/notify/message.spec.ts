import { parseMessage } from '../../../../lib/features/notify/message';

test.each([
  ['READY=1\nSTATUS=a=b\n', { isReady: true, status: 'a=b' }],
  ['READY=1\0', { isReady: true }],
  ['READY=0\nREADY=11\n READY=1\nMAINPID=1\nFDSTORE=1\nSTOPPING=1\nX_OWN=1', {}],
  ['STATUS=', { status: '' }],
  ['STATUS=\x1b[31m<b>red\x1b[0m\ré\x07\u202e', { status: '<b>red é' }],
  [`STATUS=${'😀'.repeat(5000)}`, { status: `${'😀'.repeat(197)}...` }],
  ['WATCHDOG=trigger', { isTriggered: true }],
  ['WATCHDOG_USEC=1500000', { watchdog: 1.5 }],
  ['WATCHDOG_USEC=-1', {}],
])('message %#', (text, report) => {
  expect(parseMessage(text).report).toEqual(report);
});

test('only a ping or a new interval is a sign of life', () => {
  const texts = ['WATCHDOG=1', 'WATCHDOG_USEC=5', 'READY=1', 'STATUS=WATCHDOG=1'];
  expect(texts.map((text) => parseMessage(text).isAlive)).toEqual([true, true, false, false]);
});
