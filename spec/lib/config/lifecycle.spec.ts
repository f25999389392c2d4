import { processWith, refusal } from './support';

test.each([
  ['oneshot=true', { autorestart: 'never', autostart: true }],
  ['oneshot=true\nautorestart=unexpected', { autorestart: 'unexpected' }],
  ['cron=*/5 * * * * *', { oneshot: true, autostart: false, autorestart: 'never' }],
  ['cron=@daily\nautostart=true\noneshot=false', { oneshot: false, autostart: true }],
  ['ready_check=tcp://[::1]:80', { ready: { check: { kind: 'tcp', host: '::1', port: 80 }, timeout: 60 } }],
  ['ready_check=log:^up \\d+\nready_timeout=.5', { ready: { check: { pattern: '^up \\d+' }, timeout: 0.5 } }],
  ['ready_check=http://localhost:80%(process_num)02d/', { ready: { check: { url: 'http://localhost:8000/' } } }],
  ['liveness_check_script=test -e x', { liveness: { check: { kind: 'command' }, failureAction: 'restart' } }],
  ['max_memory=1MB', { maxMemory: 1024 ** 2 }],
  ['rlimit_nofile=10:unlimited\nrlimit_core=0', { limits: { nofile: { soft: 10, hard: -1 }, core: { hard: 0 } } }],
  ['restartpause=0.5', { restartPause: { initial: 0.5, factor: 1, max: 300 } }],
  ['restartpause=600', { restartPause: { max: 600 } }],
  ['pre_stop_hook=drain\npre_stop_hook_timeout=2', { preStopHook: { command: 'drain', timeout: 2 } }],
  ['envFiles=/a b.env,\n /c.env', { envFiles: ['/a b.env', '/c.env'] }],
  ['log_prefix="%(program_name)s | "', { logPrefix: 'a | ' }],
  ['ready_check=notify', { ready: { check: { kind: 'notify' } }, notify: { watchdog: undefined } }],
  ['watchdogsecs=1.5', { ready: undefined, notify: { watchdog: 1.5 } }],
  ['autoreload=true\nautoreload_patterns=*.js, *.py', { autoreload: { patterns: ['*.js', '*.py'] } }],
  ['[supervisord]\nlogfile_compress=true', { logfileCompress: true }],
])('reads %j', async (lines, settings) => expect(await processWith(lines)).toMatchObject(settings));

test.each([
  ['cron=61 * * * *', 'not a valid cron schedule'],
  ['cron=* * * *', 'not a valid cron schedule'],
  ['cron=0 0 30 2 *', 'never comes'],
  ['cron=2999-01-01T00:00:00', 'not a valid cron schedule'],
  ['ready_check=log:(', 'not a valid pattern'],
  ['ready_check=tcp://host', 'not a valid address'],
  ['liveness_check_script=log:x', 'must be an address or a command'],
  ['liveness_check_script=notify', 'not notify'],
  ['watchdogsecs=0.0001', 'is not from 0.001'],
  ['liveness_check_period=0', 'below lower bound'],
  ['pre_start_hook=sh -c "x', 'No closing quotation'],
  ['rlimit_nofile=2:1', 'soft limit is above the hard limit'],
  ['restartpause=-1', 'not a number of zero or more'],
])('refuses %s', async (line, message) => {
  const { problems } = await refusal(processWith(line));
  expect(problems).toMatchObject([{ message: expect.stringContaining(message), line: 4 }]);
});
