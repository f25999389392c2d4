import { existsSync, mkdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { bin, isAlive, killTree, program, run, section } from '../../support/daemon';
import { rawWords } from '../../support/raw-bytes';
import { onCleanup, scratch } from '../../support/scratch';
import { until } from '../../support/until';

// Here each character of a string stands for one byte.
const raw = (text) => Buffer.from(text, 'latin1');
const [FOLDER, WORD] = ['caf\xe9', 'na\xefve \xc3\xa9'];

const CONFIG = [
  section('supervisord', {
    logfile: '%(here)s/main.log',
    pidfile: 'main.pid',
    childlogdir: '%(here)s',
    directory: '%(here)s',
    statedir: '%(here)s/state',
    adopt: true,
  }),
  section('unix_http_server', { file: '%(here)s/%(ENV_WORD)s.sock' }),
  section('rpcinterface:supervisor', {
    'supervisor.rpcinterface_factory': 'supervisor.rpcinterface:make_main_rpcinterface',
  }),
  section('supervisorctl', { serverurl: 'unix://%(here)s/%(ENV_WORD)s.sock' }),
  section('include', { files: '*.ini' }),
].join('\n');

const PROGRAMS = [
  program('a', '%(here)s/show "%(ENV_WORD)s"', {
    directory: '%(here)s',
    environment: 'COPY="%(ENV_WORD)s"',
    stdout_logfile: '%(here)s/%(ENV_WORD)s.log',
  }),
  program('rotating', 'sh -c "seq 300; exec sleep 600"', {
    stdout_logfile: '%(here)s/rotating.log',
    stdout_logfile_maxbytes: 1000,
    logfile_compress: true,
  }),
].join('\n');

test('file names, arguments and variables that are not UTF-8 pass through unchanged', async () => {
  const files = scratch();
  const here = files.path(FOLDER);
  const read = (name) => readFileSync(raw(`${here}/${name}`), 'latin1');
  mkdirSync(raw(here));
  writeFileSync(raw(`${here}/${WORD}.conf`), CONFIG);
  writeFileSync(raw(`${here}/${WORD}.ini`), PROGRAMS);
  writeFileSync(raw(`${here}/show`), '#!/bin/sh\necho "$1|$COPY|$(pwd -P)"; exec sleep 600', { mode: 0o755 });
  const command = (name, ...args) => {
    const words = rawWords(['env', '-C', here, `WORD=${WORD}`, bin(name), '-c', `${WORD}.conf`, ...args]);
    return run('bash', ['-c', `exec ${words}`]).finished;
  };
  const ctl = async (...args) => {
    const { code, stdout, stderr } = await command('supervisorctl', ...args);
    expect([args, code, stdout + stderr]).toEqual([args, 0, stdout]);
    return stdout;
  };

  expect(await command('supervisorctl', 'status')).toMatchObject({ stdout: expect.stringContaining('no such file') });
  expect(await command('supervisord')).toEqual({ code: 0, stdout: '', stderr: '' });
  const pid = Number(read('main.pid'));
  onCleanup(() => isAlive(pid) && killTree(pid));
  expect(readlinkSync(`/proc/${pid}/cwd`, 'latin1')).toBe(here);
  const line = `${WORD}|${WORD}|${here}\n`;
  await until(() => read(`${WORD}.log`) === line);
  await until(() => gunzipSync(raw(read('rotating.log.1.gz'))).includes('1\n2\n'));
  expect(await ctl('tail', 'a')).toContain(files.dir);

  await ctl('upgrade');
  expect(await ctl('reread')).toBe('No config updates to processes\n');
  await ctl('restart', 'a');
  await until(() => read(`${WORD}.log`) === line + line);
  await ctl('disable', 'rotating');
  expect(read('state/overrides.ini')).toContain('rotating');
  await ctl('shutdown');
  await until(() => !isAlive(pid));
  expect(['main.pid', `${WORD}.sock`].filter((name) => existsSync(raw(`${here}/${name}`)))).toEqual([]);
});

test('pidproxy passes such arguments on', async () => {
  const files = scratch();
  const words = rawWords([bin('pidproxy'), 'no.pid', 'touch', files.path(WORD)]);
  expect(await run('bash', ['-c', `exec ${words}`]).exited).toBe(0);
  expect(existsSync(raw(files.path(WORD)))).toBe(true);
});
