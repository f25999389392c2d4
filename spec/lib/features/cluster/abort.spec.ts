import { AbortError, logUnlessAborted, sleepOrThrow } from '../../../../lib/features/cluster/abort';

async function linesAfter(work, level?) {
  const lines = [];
  await work.catch(logUnlessAborted({ write: (...line) => lines.push(line.join(' ')) }, 'the job', level));
  return lines;
}

test.each([undefined, new AbortError('its lease is gone')])(
  'an abort for the reason %s is not logged',
  async (reason) => {
    const controller = new AbortController();
    const work = sleepOrThrow(60_000, controller.signal);
    controller.abort(reason);
    expect(await linesAfter(work)).toEqual([]);
  },
);

test('any other failure is logged with its stack', async () => {
  expect(await linesAfter(Promise.reject(new TypeError('a bug')))).toEqual([
    expect.stringMatching(/^error cluster: the job failed: TypeError: a bug\n +at /),
  ]);
});

test('an expected failure is logged at its level, without a stack', async () => {
  expect(await linesAfter(Promise.reject(new Error('no answer')), 'debug')).toEqual([
    'debug cluster: the job failed: no answer',
  ]);
});
