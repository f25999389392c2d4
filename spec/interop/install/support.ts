import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { configure, control, program, ROOT, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';

/** Without what the npm that runs the specs has added, or a compiler of the developer's choice. */
export const USER_ENV = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_registry)|CC$)/.test(name))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.endsWith('node_modules/.bin'))
    .join(':'),
};

export const npm = (cwd, args, env = {}) =>
  run('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], { cwd, env: { ...USER_ENV, ...env } }).finished;

export function expectSuccess({ code, stdout, stderr }) {
  if (code !== 0) throw new Error(`exit code ${code}\n${stdout}${stderr}`);
}

/** Makes a repository of the checkout as it is now, committed or not. */
export function snapshot(folder) {
  const names = execFileSync('git', ['ls-files', '-zco', '--exclude-standard'], { cwd: ROOT, encoding: 'utf8' });
  for (const name of names.split('\0')) {
    if (name && existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(folder, name));
  }
  const commit = 'git init -q && git add . && git -c user.name=spec -c user.email=spec@localhost commit -qm snapshot';
  execFileSync('sh', ['-c', commit], { cwd: folder });
}

/** A directory with an empty project. */
export function project() {
  const files = scratch();
  files.write('package.json', '{"private": true}');
  return files;
}

/** An environment whose PATH has what a slim image has, and no compiler. */
export function withoutCompiler(files) {
  const PATH = files.path('slim');
  mkdirSync(PATH);
  for (const name of ['node', 'npm', 'sh', 'grep', 'od', 'sleep']) {
    const found = execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8', env: USER_ENV });
    symlinkSync(found.trim(), join(PATH, name));
  }
  return { PATH };
}

/** Starts a program, sees its output, and shuts down, with the executables in that folder. */
export async function expectToSupervise(folder, env = {}, wrapper = []) {
  const files = scratch();
  const config = configure(files, [program('a', 'sh -c "echo hello; exec sleep 600"', { stdout_logfile: '@DIR@/a' })]);
  const start = (...words) => run(words[0], words.slice(1), { env: { ...USER_ENV, ...env } }).finished;
  const ctl = (action) => start(join(folder, 'supervisorctl'), '-c', config, action);
  const daemon = start(...wrapper, join(folder, 'supervisord'), '-n', '-c', config);
  const { reaches, logged } = control(files);
  await Promise.race([reaches('a', 'RUNNING'), daemon.then(expectSuccess)]);
  await logged('hello\n', 'a');
  expect((await ctl('status')).stdout).toMatch(/^a +RUNNING/);
  expectSuccess(await ctl('shutdown'));
  expectSuccess(await daemon);
}
