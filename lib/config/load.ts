import { dirname, resolve } from 'node:path';
import { currentUid, withAccounts } from '../os/accounts';
import { checkPrograms } from './cross-checks';
import { ConfigError, type Problem } from './errors';
import { findConfigFile, searchPath, type FileRequest } from './files';
import { RPC_INTERFACE_KEYS } from './keys/plugins';
import {
  addMainInterface,
  applyDefaultSection,
  applyProgramDefaults,
  applySupvisorsSection,
  requireSection,
} from './section-defaults';
import { warnOfMistakes } from './mistake-warnings';
import { namedAccounts } from './named-accounts';
import { readSections } from './read-sections';
import { newReadContext, type ReadContext } from './section-reader';
import { DaemonReader } from './sections/daemon';
import { readGroups } from './sections/groups';
import { readPlugins } from './sections/plugins';
import { readServers } from './sections/servers';
import { applySelection, type Selection } from './selection';
import type { Config } from './settings';
import { environmentLayer } from './syntax/expand';

export interface ConfigRequest extends FileRequest, Selection {
  /** Command-line flags, as keys of [supervisord] and their text. */
  readonly overrides?: ReadonlyMap<string, string>;
}

function mainFile(request: ConfigRequest, { cwd, diagnostics }: ReadContext): string {
  const file =
    findConfigFile(request, cwd) ??
    diagnostics.abort({
      message:
        `No config file found at default paths (${searchPath().join(', ')}); ` +
        'use the -c option to specify a config file at a different path',
    });
  if (request.file === undefined && request.projectDir === undefined && currentUid() === 0) {
    diagnostics.warn(
      `Running as root with ${resolve(cwd, file)}, found by searching. It is safer to name the file with -c`,
    );
  }
  return file;
}

/** Goes on past bad values, which it lists, so the config is fit to run only if there are no `problems`. */
export async function surveyConfig(request: ConfigRequest): Promise<{ config: Config; problems: readonly Problem[] }> {
  const outer = newReadContext(request.cwd ?? process.cwd());
  const { diagnostics, cwd } = outer;
  const file = mainFile(request, outer);
  const path = resolve(cwd, file);
  const sections = await readSections(file, request, outer, 'all files');
  const main = requireSection(sections, 'supervisord', file, diagnostics);
  await warnOfMistakes(sections, diagnostics);
  applySupvisorsSection(sections);
  applyProgramDefaults(sections);
  applyDefaultSection(sections);

  const daemonReader = new DaemonReader(main, request.overrides ?? new Map(), outer);
  const daemon = daemonReader.settings();
  const autoSocket = daemonReader.get('auto_socket');
  if (autoSocket) addMainInterface(sections, main);
  const context = { ...outer, scope: [environmentLayer(daemon.environment), ...outer.scope] };
  const rpcInterfaces = readPlugins(sections, 'rpcinterface:', RPC_INTERFACE_KEYS, context);
  const excluded = applySelection(sections, request, context);
  const { written, servers, user } = await withAccounts(namedAccounts(sections, context.scope), () => ({
    written: readGroups(sections, { ...daemon, excluded }, context),
    servers: readServers(sections, context),
    user: daemonReader.get('user'),
  }));
  const groups = await checkPrograms(written, sections, excluded, context);

  if (autoSocket && !diagnostics.failed) servers.push((await import('./auto-socket')).autoServer(path, user));
  const projectDir = resolve(cwd, request.projectDir ?? dirname(path));
  const config = {
    file: path,
    projectDir,
    daemon: { ...daemon, user },
    servers,
    rpcInterfaces,
    groups,
    notices: diagnostics.notices,
  };
  return { config, problems: diagnostics.problems };
}

/** Rejects with a ConfigError that lists every problem. */
export async function loadConfig(request: ConfigRequest): Promise<Config> {
  const { config, problems } = await surveyConfig(request);
  if (problems.length > 0) throw new ConfigError(problems);
  return config;
}
