import { load, program, refusal } from './support';

test('defaults fill in, and overrides win', async () => {
  const { processes } = await load(
    `${program('a', 'priority=1', 'startsecs=1')}[program:b]\n[program-default]\nstartretries=7\n` +
      '[program:__defaults__]\npriority=2\ncommand=run %(program_name)s\n[program:__overrides__]\nstartsecs=3',
  );
  expect(processes).toMatchObject([
    { priority: 1, startsecs: 3, startretries: 7, command: 'true' },
    { priority: 2, startsecs: 3, startretries: 7, command: 'run b' },
  ]);
});

test('an excluded program leaves its group and its dependents, and is not checked', async () => {
  const text = `[program:gone]\nexclude=true\numask=9\n${program('a', 'depends_on=gone')}[group:g]\nprograms=a,gone`;
  expect((await load(text)).processes).toMatchObject([{ name: 'a', groupName: 'g', dependsOn: [] }]);
});

test('flags win over overrides', async () => {
  const text = `${program('a', 'exclude=true')}${program('b')}${program('c')}[program:__overrides__]\nautostart=false`;
  const { processes } = await load(text, { include: ['a'], exclude: ['c'], launch: ['a'], autoreload: ['b'] });
  expect(processes).toMatchObject([
    { name: 'a', autostart: true, autoreload: undefined },
    { name: 'b', autostart: false, autoreload: { patterns: ['*'] } },
  ]);
  expect((await load(program('a'), { nolaunch: ['a'] })).processes[0].autostart).toBe(false);
});

test('--noreload and an excluded [program:autoreload] turn reloading off', async () => {
  const text = program('a', 'autoreload=true');
  expect((await load(text, { noreload: true })).processes).toMatchObject([{ autoreload: undefined }]);
  expect((await load(`${text}[program:autoreload]\nexclude=true`)).processes).toMatchObject([
    { autoreload: undefined },
  ]);
});

test('a flag must name a program', async () => {
  expect((await refusal(load('', { exclude: ['x'] }))).message).toBe('--exclude names unknown program x');
});
