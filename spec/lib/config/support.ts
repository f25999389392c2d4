import { ConfigError } from '../../../lib/config/errors';
import { loadConfig } from '../../../lib/config/load';
import { onCleanup, scratch } from '../../support/scratch';

/** Loads the first of `files`, from a directory of their own. */
export async function loadFiles(files, request = {}) {
  const { dir, write } = scratch();
  const [file] = Object.entries(files).map(([name, content]) => write(name, content));
  const config = await loadConfig({ file, cwd: dir, ...request });
  const processes = config.groups.flatMap((group) => group.programs.flatMap((program) => program.processes));
  const warnings = config.notices.filter(({ level }) => level === 'warn').map(({ message }) => message);
  return { ...config, dir, processes, warnings };
}

/** `text` follows a [supervisord] line. */
export const load = (text, request = {}) => loadFiles({ 'main.conf': `[supervisord]\n${text}` }, request);

export const program = (name, ...lines) => [`[program:${name}]`, 'command=true', ...lines, ''].join('\n');

export const processWith = async (...lines) => (await load(program('a', ...lines))).processes[0];

export async function refusal(loading) {
  const error = await loading.then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConfigError);
  return error;
}

export function setVariables(variables) {
  Object.assign(process.env, variables);
  onCleanup(() => Object.keys(variables).forEach((name) => Reflect.deleteProperty(process.env, name)));
}
