import { dirname } from 'node:path';
import { surveyClientConfig } from '../lib/config/client-config';
import { ConfigError, describeProblem } from '../lib/config/errors';
import { BUILT_IN_CTL_FACTORIES } from '../lib/config/keys/plugins';
import { surveyConfig, type ConfigRequest } from '../lib/config/load';
import { loadFunction } from '../lib/config/load-plugin';
import type { Config, PluginSettings } from '../lib/config/settings';
import { BUILT_IN_HANDLERS } from '../lib/features/listeners/result-handlers';
import { errorMessage } from '../lib/os/errors';
import { statSync } from '../lib/os/fs';
import { BUILT_IN_INTERFACES, examineInterfaces } from '../rpc/interfaces';
import { programWarnings } from './check-programs';

interface Plugin {
  readonly spec: string;
  readonly place: string;
}

function pluginsOf(kind: string, sections: readonly PluginSettings[], builtIn: ReadonlyMap<string, unknown>): Plugin[] {
  return sections
    .filter(({ factory }) => !builtIn.has(factory))
    .map(({ name, factory, location }) => ({ spec: factory, place: `[${kind}:${name}] at ${location}` }));
}

/** Loads the modules, but calls nothing in them. */
async function loadFailures(plugins: readonly Plugin[], configFile: string): Promise<string[]> {
  const failures: string[] = [];
  for (const { spec, place } of plugins) {
    await loadFunction(spec, dirname(configFile)).catch((error: unknown) =>
      failures.push(`${errorMessage(error)}\n  in ${place}`),
    );
  }
  return failures;
}

function pluginErrors({ file, rpcInterfaces, groups }: Config): Promise<string[]> {
  const handlers = groups
    .filter((group) => group.kind === 'listeners')
    .filter(({ resultHandler }) => !BUILT_IN_HANDLERS.includes(resultHandler))
    .map(({ resultHandler, name }) => ({ spec: resultHandler, place: `result_handler of [eventlistener:${name}]` }));
  return loadFailures([...pluginsOf('rpcinterface', rpcInterfaces, BUILT_IN_INTERFACES), ...handlers], file);
}

/** Only warnings, since the daemon would start. */
async function clientWarnings({ file }: Config, request: ConfigRequest): Promise<string[]> {
  // A pipe cannot be read a second time.
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  const { plugins, problems } = await surveyClientConfig(file, request);
  const failures = await loadFailures(pluginsOf('ctlplugin', plugins, BUILT_IN_CTL_FACTORIES), file);
  return [...problems.map(describeProblem), ...failures].map((text) => `supervisorctl: ${text}`);
}

function summarise(errors: string[], warnings: string[], verdict: string): { ok: boolean; report: string } {
  const lines = [...errors.map((text) => `Error: ${text}`), ...warnings.map((text) => `Warning: ${text}`)];
  const count = `${errors.length} ${errors.length === 1 ? 'problem' : 'problems'} found`;
  return { ok: errors.length === 0, report: [...lines, errors.length === 0 ? verdict : count].join('\n') };
}

export async function checkConfig(request: ConfigRequest): Promise<{ ok: boolean; report: string }> {
  try {
    const { config, problems } = await surveyConfig(request);
    const notices = config.notices.filter(({ level }) => level === 'warn').map(({ message }) => message);
    const builtIn = await examineInterfaces(config);
    const errors = [...problems.map(describeProblem), ...builtIn.errors, ...(await pluginErrors(config))];
    const ofClient = await clientWarnings(config, request);
    const warnings = [...notices, ...builtIn.warnings, ...ofClient, ...programWarnings(config)];
    return summarise(errors, warnings, `${config.file} is valid`);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return summarise(error.problems.map(describeProblem), [], '');
  }
}
