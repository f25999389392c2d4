// V8 caches only the functions that have run, so each executable does its everyday work once and saves them at exit.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { errorMessage } from '../../lib/os/errors';

const CONFIG = `
[supervisord]
nodaemon=true
minfds=1
minprocs=1
logfile=%(here)s/log
pidfile=%(here)s/pid
childlogdir=%(here)s
[unix_http_server]
file=%(here)s/socket
[rpcinterface:supervisor]
supervisor.rpcinterface_factory=supervisor.rpcinterface:make_main_rpcinterface
[supervisorctl]
serverurl=unix://%(here)s/socket
[program:a]
command=sh -c "echo started; exec cat"
startsecs=0
environment=A="b"
`;

/** The command line that runs one of our executables. */
type CommandOf = (name: string) => [string, ...string[]];

async function warmUp(directory: string, commandOf: CommandOf): Promise<void> {
  const config = join(directory, 'supervisord.conf');
  const env = { PATH: '/usr/bin:/bin', SUPERVISORD_TS_WRITE_CACHE: '1' };
  const options = { env, timeout: 60_000, killSignal: 'SIGKILL' } as const;
  const run = (name: string, ...args: string[]) => {
    const [file, ...first] = commandOf(name);
    return promisify(execFile)(file, [...first, '-c', config, ...args], options);
  };
  writeFileSync(config, CONFIG);
  const daemon = run('supervisord');
  const useDaemon = async () => {
    const isRunning = () => daemon.child.exitCode === null && daemon.child.signalCode === null;
    while (isRunning() && !existsSync(join(directory, 'pid'))) await sleep(20);
    await run('supervisorctl', 'restart', 'a');
    await run('supervisorctl', 'status');
  };
  const outcomes = await Promise.allSettled([daemon, useDaemon().finally(() => daemon.child.kill())]);
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

/** Never fails: without caches everything works, and only starts more slowly. */
export async function writeCodeCaches(
  commandOf: CommandOf = (name) => [process.execPath, `bin/${name}`],
): Promise<void> {
  try {
    const directory = mkdtempSync(join(tmpdir(), 'warm-'));
    await warmUp(directory, commandOf).finally(() => rmSync(directory, { recursive: true }));
  } catch (error) {
    console.error(`Going on without code caches: ${errorMessage(error)}`);
  }
}
