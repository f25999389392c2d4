import { dirname } from 'node:path';
import { ConfigError, describeProblem } from '../lib/config/errors';
import { loadConfig, type ConfigRequest } from '../lib/config/load';
import type { Config } from '../lib/config/settings';
import { BUILT_IN_HANDLERS } from '../lib/features/listeners/result-handlers';
import { errorMessage } from '../lib/os/errors';
import { loadExport } from '../lib/config/load-plugin';
import { commandWords, findExecutable } from '../lib/process/launch';
import { BUILT_IN_INTERFACES, examineInterfaces } from '../rpc/interfaces';

/** Loads the modules, but calls nothing in them. */
async function pluginErrors({ file, rpcInterfaces, groups }: Config): Promise<string[]> {
  const wanted = [
    ...rpcInterfaces
      .filter(({ factory }) => !BUILT_IN_INTERFACES.has(factory))
      .map(({ factory, location }) => ({ spec: factory, place: location })),
    ...groups
      .filter((group) => group.kind === 'listeners')
      .filter(({ resultHandler }) => !BUILT_IN_HANDLERS.includes(resultHandler))
      .map(({ resultHandler, name }) => ({ spec: resultHandler, place: `[eventlistener:${name}]` })),
  ];
  const errors: string[] = [];
  for (const { spec, place } of wanted) {
    await loadExport(spec, dirname(file)).catch((error: unknown) =>
      errors.push(`${errorMessage(error)}\n  at ${place}`),
    );
  }
  return errors;
}

/** Only warnings: the daemon would start, and the command may be in place by the time it is needed. */
function commandWarnings({ groups }: Config): string[] {
  return groups
    .flatMap(({ programs }) => programs)
    .flatMap(({ name, processes: [first] }) => {
      try {
        if (first) findExecutable({ argv: commandWords(first.command), environment: first.environment });
        return [];
      } catch (error) {
        return [`program ${name}: ${errorMessage(error)}`];
      }
    });
}

function summarise(errors: string[], warnings: string[], verdict: string): { ok: boolean; report: string } {
  const lines = [...errors.map((text) => `Error: ${text}`), ...warnings.map((text) => `Warning: ${text}`)];
  const count = `${errors.length} ${errors.length === 1 ? 'problem' : 'problems'} found`;
  return { ok: errors.length === 0, report: [...lines, errors.length === 0 ? verdict : count].join('\n') };
}

export async function checkConfig(request: ConfigRequest): Promise<{ ok: boolean; report: string }> {
  try {
    const config = await loadConfig(request);
    const notices = config.notices.filter(({ level }) => level === 'warn').map(({ message }) => message);
    const builtIn = await examineInterfaces(config);
    const warnings = [...notices, ...builtIn.warnings, ...commandWarnings(config)];
    return summarise([...builtIn.errors, ...(await pluginErrors(config))], warnings, `${config.file} is valid`);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return summarise(error.problems.map(describeProblem), [], '');
  }
}
