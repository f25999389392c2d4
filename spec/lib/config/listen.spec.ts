import { load, processWith, program, refusal } from './support';

test.each([
  ['tcp://LocalHost:80', [{ kind: 'inet', host: 'localhost', port: 80 }]],
  ['tcp://[::1]:80/', [{ host: '::1' }]],
  ['tcp://*:80,tcp://:81 tcp://h:8%(process_num)02d', [{ host: '' }, { host: '', port: 81 }, { port: 800 }]],
  ['unix:///run/a, b.sock,\n  unix:///c,', [{ kind: 'unix', path: '/run/a, b.sock', mode: 0o700 }, { path: '/c' }]],
])('listen=%j', async (value, addresses) => {
  expect((await processWith(`listen=${value}`)).listen.addresses).toMatchObject(addresses);
});

test('it is not in the settings unless it is set', async () => {
  expect(await processWith('listen=')).not.toHaveProperty('listen');
});

test.each([
  ['tcp://host', 'is not tcp://host:port'],
  ['tcp://h:80, udp://h:53', "'udp://h:53' is not"],
  ['tcp://h:80800', 'above upper bound'],
  ['tcp://h:%(ENV_NOT_SET_ANYWHERE)s', 'cannot be expanded'],
  [`unix:///${'x'.repeat(200)}`, 'too long'],
  [Array.from({ length: 17 }, (_, index) => `tcp://h:${index + 1}`).join(), 'limit of 16'],
])('listen=%s is an error', async (value, reason) => {
  const { problems } = await refusal(load(program('a', `listen=${value}`)));
  expect(problems).toMatchObject([{ line: 4, message: expect.stringContaining(reason) }]);
});

test.each([
  ['8080', "'8080' is not tcp://host:port or unix://path"],
  ['0.0.0.0:80 backlog=5', 'is not tcp://host:port'],
  ['http://localhost', 'is not tcp://host:port'],
  ['%(port)s', 'cannot be expanded'],
])('listen=%s loads, as in Supervisor, with a warning', async (value, reason) => {
  const { processes, warnings } = await load(program('a', `listen=${value}`, 'listen_mode=any'));
  expect(processes[0]).not.toHaveProperty('listen');
  expect(warnings).toEqual([expect.stringMatching(/^For \[program:a\], listen is ignored: .*main\.conf:4\)$/s)]);
  expect(warnings[0]).toContain(reason);
});

test.each(['listen_mode=rw', 'listen_owner=no-such-user', 'listen_backlog=0'])('%s is an error', async (line) => {
  const { problems } = await refusal(load(program('a', 'listen=unix:///a.sock', line)));
  expect(problems).toMatchObject([{ line: 5 }]);
});

test.each([
  ['tcp://127.0.0.1:80', 'ready_check=tcp://localhost:80', 1],
  ['tcp://*:80', 'liveness_check_script=tcp://127.0.0.1:80', 1],
  ['tcp://127.0.0.1:80', 'ready_check=tcp://127.0.0.1:81', 0],
  ['tcp://127.0.0.1:80', 'ready_check=http://127.0.0.1:80', 0],
])('listen=%s with %s gives %d warning of a check that cannot fail', async (address, check, count) => {
  const { warnings } = await load(program('a', `listen=${address}`, check));
  expect(warnings.filter((warning) => warning.includes('always passes'))).toHaveLength(count);
});
