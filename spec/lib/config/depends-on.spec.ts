import { load, program } from './support';

const OTHERS = [
  program('db'),
  program('cache'),
  program('odd;name'),
  program('off', 'exclude=true'),
  program('worker', 'numprocs=2', 'process_name=w%(process_num)d'),
  '[group:back]\nprograms=cache,worker\n',
].join('');

const dependsOn = ({ processes }) => Object.fromEntries(processes.map((each) => [each.name, each.dependsOn]));

test.each([
  ['db back', ['db', 'back']],
  ['\n  db,\n  cache', ['db', 'cache']],
  ['db;cache', ['db', 'cache']],
  ['["db", "cache", "off"]', ['db', 'cache']],
  ["'db'", ['db']],
  ['\n  - db\n  - cache', ['db', 'cache']],
  ['[]', []],
  ['odd;name', ['odd;name']],
  ['back:cache, db:db', ['cache', 'db']],
  ['back:*', ['cache', 'worker']],
  ['back:w1', ['worker']],
  ['w0', ['worker']],
  ['program:db', ['db']],
])('reads %j', async (value, names) => {
  const config = await load(program('a', `depends_on=${value}`) + OTHERS);
  expect(dependsOn(config).a).toEqual(names);
  expect(config.warnings).toEqual([]);
});

test.each([
  ['%(ENV_SPEC_UNSET)s, db', 'ignores the unknown program or group %(ENV_SPEC_UNSET)s'],
  ['%(ENV_SPEC_UNSET:-db)s, 100%', 'ignores the unknown program or group 100%'],
  ['gone, db', 'ignores the unknown program or group gone'],
  ['back:db, db', 'ignores the unknown program or group back:db'],
  ['a, db', 'includes a, which does not wait for itself'],
])('keeps what it can of %j, in processes that scaling adds too', async (value, warning) => {
  const config = await load(program('a', `depends_on=${value}`, 'process_name=a%(process_num)d') + OTHERS);
  const scaled = config.groups[0].programs[0].withNumprocs(2);
  expect([dependsOn(config).a0, scaled[1].dependsOn]).toEqual([['db'], ['db']]);
  expect(config.warnings).toEqual([`For [program:a], depends_on ${warning} (${config.file}:4)`]);
});

test('a program that names its own group waits for the other members', async () => {
  const config = await load(`${program('a', 'depends_on=g')}${program('b')}[group:g]\nprograms=a,b`);
  expect(dependsOn(config)).toEqual({ a: ['b'], b: [] });
});

test('only the links within a cycle are dropped', async () => {
  const links = { x: 'a', a: 'g', b: 'c db', c: 'a', db: '', y: 'z a', z: 'y' };
  const programs = Object.entries(links).map(([name, others]) => program(name, `depends_on=${others}`));
  const config = await load(`${programs.join('')}[group:g]\nprograms=b`);
  expect(dependsOn(config)).toEqual({ x: ['a'], a: [], b: ['db'], c: [], db: [], y: ['a'], z: [] });
  expect(config.warnings.toSorted()).toEqual([
    expect.stringContaining('cycle among a, b, c, so'),
    expect.stringContaining('cycle among y, z, so'),
  ]);
});

test('a long chain, a diamond, and a program that shares the name of its group are no cycles', async () => {
  const chain = Array.from({ length: 5000 }, (_, n) => program(`p${n}`, `depends_on=p${n + 1}, web`));
  const web = `${program('web')}${program('p5000', 'depends_on=web')}[group:web]\nprograms=web,p5000`;
  const config = await load(chain.join('') + web);
  expect(config.warnings).toEqual([]);
  expect(dependsOn(config)).toMatchObject({ p0: ['p1', 'web'], p5000: ['web'] });
});
