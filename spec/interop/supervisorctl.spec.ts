import { CTL, printed } from '../support/console';
import { bin, configure, control, program, run, section } from '../support/daemon';
import { scratch } from '../support/scratch';

const STOCK = { daemon: '/usr/bin/supervisord', ctl: '/usr/bin/supervisorctl' };
const OURS = { daemon: bin('supervisord'), ctl: CTL };

const PROGRAMS = [
  program('cat', 'cat', { stdout_logfile: '@DIR@/out' }),
  program('w1', 'sleep 600', { autostart: false }),
  program('missing', '/no/such', { autostart: false }),
  section('group:workers', { programs: 'w1' }),
];
const idle = (name, command) => program(name, command, { autostart: false });

const LINES = [
  'status',
  'start workers:* missing cat nothing',
  'signal CONT workers:w1 missing',
  'restart workers:w1',
  'restart workers:* missing nothing:nothing none:',
  'stop workers:',
  'pid workers:w1',
  'tail -8 cat',
  'tail nothing',
  'clear cat',
  'avail',
  'reread',
  'update nothing',
  'update',
  'remove workers cat',
  'add workers cat',
  'version',
  'shutdown',
];

async function transcript(executable, ctl) {
  const files = scratch();
  const config = configure(files, [...PROGRAMS, idle('edited', 'sleep 1'), idle('gone', 'sleep 1')]);
  run(executable, ['-n', '-c', config]);
  const d = control(files);
  await d.reaches('cat', 'RUNNING');
  await d.client.sendProcessStdin('cat', 'wide é <&>\n');
  await d.logged('wide', 'out');
  const follower = run(ctl, ['-c', config, 'tail', '-f', 'cat']);
  await printed(follower, 'wide é <&>\n');
  follower.child.kill();
  configure(files, [...PROGRAMS, idle('edited', 'sleep 2'), program('new')]);
  const results = [];
  for (const line of LINES) {
    const { code, stdout } = await run(ctl, ['-c', config, ...line.split(' ')]).finished;
    results.push({ line, code, stdout: stdout.replace(/pid \d+, uptime \S+/g, 'pid N') });
  }
  return results;
}

it("either client with either daemon prints what Supervisor's own pair prints", async () => {
  const [expected, stockClient, stockDaemon, ours] = await Promise.all([
    transcript(STOCK.daemon, STOCK.ctl),
    transcript(OURS.daemon, STOCK.ctl),
    transcript(STOCK.daemon, OURS.ctl),
    transcript(OURS.daemon, OURS.ctl),
  ]);
  expect(expected[0].stdout).toContain('RUNNING');
  expect(stockClient).toEqual(expected);
  expect(stockDaemon).toEqual(expected);
  expect(ours).toEqual(expected);
}, 180_000);

it("restarts Supervisor's processes in turn, and says what that daemon lacks", async () => {
  const files = scratch();
  const config = configure(files, [program('w', 'cat', { numprocs: 2, process_name: '%(process_num)d' })]);
  run(STOCK.daemon, ['-n', '-c', config]);
  await control(files).reaches('w:1', 'RUNNING');
  const ctl = (line) => run(CTL, ['-c', config, line]).finished;
  expect(await ctl('restart --rolling w:*')).toMatchObject({
    code: 0,
    stdout: 'w:0: stopped\nw:0: started\nw:1: stopped\nw:1: started\n',
  });
  for (const line of ['plan', 'apply', 'restart --rolling --batch 2 all']) {
    expect(await ctl(line)).toMatchObject({ code: 3, stdout: expect.stringMatching(/^Sorry, this daemon has no /) });
  }
});
