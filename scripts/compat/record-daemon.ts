// Records what one daemon stores: hand-overs, state files and overrides.
import { readdirSync, readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import type { ProcessInfo } from '../../rpc/client/types';
import { enterEveryPhase, prepareEveryPhase, WITHOUT_KILL } from '../../spec/compat/scenarios/phases';
import { inetServer } from '../../spec/support/console';
import { freePort, program, section, type Daemon } from '../../spec/support/daemon';
import { install, keep, kill, succession } from '../../spec/support/handover';
import type { Scratch } from '../../spec/support/scratch';
import { until } from '../../spec/support/until';

export type Save = (name: string, content: Buffer | string) => void;

const HOLD_SECONDS = 600;

/** Never started. They are there for their settings, which are stored too. */
const UNUSUAL_SETTINGS = [
  program('elaborate', 'sleep 600', {
    ...{ autostart: false, priority: 5, exitcodes: '0,2', stopsignal: 'INT', stopasgroup: true, umask: '027' },
    ...{ user: 'nobody', directory: '@DIR@', environment: 'ONE="1",TWO="2"', serverurl: 'http://127.0.0.1:9001' },
    ...{ stdout_syslog: true, stdout_events_enabled: true, stderr_logfile: 'NONE', logfile_compress: true },
    ...{ ready_check: 'http://127.0.0.1:8000/', liveness_check_script: 'tcp://127.0.0.1:8000', max_memory: '1GB' },
    ...{ rlimit_nofile: '512:1024', rlimit_core: 'unlimited', restartpause: 1, restartpause_window: 5 },
    ...{ pre_start_hook: 'true', pre_stop_hook: 'true', post_stop_hook: 'true', essential: true },
    ...{ envFiles: '@DIR@/env', login_env: true, stdin_file: '/dev/null', log_timestamps: true },
  }),
  program('scheduled', 'true', { cron: '0 0 29 2 *', ready_check: 'true', redirect_stderr: true }),
  section('group:both', { programs: 'elaborate,scheduled' }),
];

/** An upgrade first has what is installed check the hand-over, which it passes on descriptor 3. */
async function captureHandover(daemon: Daemon): Promise<Buffer> {
  const script = 'package/bin/supervisord';
  const original = daemon.read(script);
  daemon.write(script, 'cat /proc/self/fd/3 > @DIR@/handover; exit 1\n');
  await daemon.call('extended.upgrade').catch(() => daemon.logged('the new version failed its check'));
  daemon.write(script, original);
  return readFileSync(daemon.path('handover'));
}

/** With what the daemon itself says of its processes, for the specs to check the decoded values against. */
async function recordHandover(daemon: Daemon, name: string, save: Save): Promise<void> {
  const infos = await daemon.call<ProcessInfo[]>('getAllProcessInfo');
  const reported = infos.map(({ name, statename, pid, start, exitstatus, spawnerr }) => {
    return { name, statename, pid, start, exitstatus, spawnerr };
  });
  save(`${name}.handover`, await captureHandover(daemon));
  save(`${name}.json`, `${JSON.stringify(reported, undefined, 2)}\n`);
}

/** The path of each process's files, without the suffix, by the process's name. */
function slots(files: Scratch): Map<string, string> {
  const states = readdirSync(files.path('state'), { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.state'),
  );
  return new Map(
    states.map((file) => {
      const data = readFileSync(files.path(`state/${file}`));
      const { settings } = deserialize(data.subarray(data.indexOf('\n') + 1)) as { settings: { name: string } };
      return [settings.name, files.path(`state/${file.replace(/\.state$/, '')}`)];
    }),
  );
}

const readSlot = (files: Scratch, name: string, suffix: string) =>
  readFileSync(`${slots(files).get(name) ?? name}.${suffix}`);

async function prepare(root: string, adopt: boolean) {
  const { files, start } = succession();
  const server = inetServer(await freePort(), { username: 'user', password: 'example' });
  const sections = [server, ...prepareEveryPhase(files, HOLD_SECONDS), ...UNUSUAL_SETTINGS];
  const options = { executable: install(files, 'package', root), wrapper: WITHOUT_KILL };
  return () => start(sections, { ...options, supervisord: { adopt, strip_ansi: !adopt } });
}

export async function recordPlainDaemon(root: string, save: Save): Promise<void> {
  const daemon = await (await prepare(root, false))();
  await enterEveryPhase(daemon);
  await recordHandover(daemon, 'plain', save);
  save('overrides.ini', daemon.read('state/overrides.ini'));
}

export async function recordAdoptingDaemon(root: string, save: Save): Promise<void> {
  const start = await prepare(root, true);
  const first = await start();
  await enterEveryPhase(first);
  await recordHandover(first, 'adoptable', save);
  save('running.spawn', readSlot(first, 'running', 'spawn'));
  await keep(first);
  for (const name of slots(first).keys()) save(`state/${name}.state`, readSlot(first, name, 'state'));

  // Adoption waits for the listeners of the last daemon to stop.
  const second = await start();
  await second.reaches('busy', 'RUNNING');
  await recordHandover(second, 'adopted', save);
}

/** What a daemon leaves if it is killed while it shuts down. */
export async function recordShutdown(root: string, save: Save): Promise<void> {
  const sections = [program('leaving', 'sleep 600', { stopsignal: 0, stopwaitsecs: HOLD_SECONDS })];
  const { files, start } = succession();
  const daemon = await start(sections, { executable: install(files, 'package', root) });
  await daemon.reaches('leaving', 'RUNNING');
  const running = readSlot(files, 'leaving', 'state');
  await daemon.call('shutdown');
  await until(() => !readSlot(files, 'leaving', 'state').equals(running), 'the stop to be stored');
  await kill(daemon);
  save('leaving.state', readSlot(files, 'leaving', 'state'));
}
