// V8 caches only the functions that have run, so each executable does its everyday work once and saves them at exit.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';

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

export async function writeCodeCaches(): Promise<void> {
  const directory = mkdtempSync(join(tmpdir(), 'warm-'));
  const config = join(directory, 'supervisord.conf');
  const options = { env: { ...process.env, SUPERVISORD_TS_WRITE_CACHE: '1' }, timeout: 60_000 };
  const run = (name: string, ...args: string[]) => promisify(execFile)(`bin/${name}`, ['-c', config, ...args], options);
  writeFileSync(config, CONFIG);
  const daemon = run('supervisord');
  try {
    while (!existsSync(join(directory, 'pid'))) await Promise.race([pause(20), daemon]);
    await run('supervisorctl', 'restart', 'a');
    await run('supervisorctl', 'status');
  } finally {
    daemon.child.kill();
    await daemon.finally(() => rmSync(directory, { recursive: true }));
  }
}
