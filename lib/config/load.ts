import { resolve } from 'node:path';
import { currentUid } from '../os/accounts';
import { ConfigFiles, findConfigFile, searchPath, type FileRequest } from './files';
import { RPC_INTERFACE_KEYS } from './keys/plugins';
import { applyDefaultSection, applySupvisorsSection } from './layers';
import { newContext, type Context } from './section-reader';
import { DaemonReader } from './sections/daemon';
import { readGroups } from './sections/groups';
import { readPlugins } from './sections/plugins';
import { readServers } from './sections/servers';
import type { Config } from './settings';
import { environmentLayer } from './syntax/expand';

export interface ConfigRequest extends FileRequest {
  /** Command-line flags, as keys of [supervisord] and their text. */
  readonly overrides?: ReadonlyMap<string, string>;
  readonly launch?: readonly string[];
  readonly nolaunch?: readonly string[];
  readonly exclude?: readonly string[];
  readonly include?: readonly string[];
  readonly autoreload?: readonly string[];
  readonly noreload?: boolean;
}

function mainFile(request: ConfigRequest, { cwd, report }: Context): string {
  const file =
    findConfigFile(request, cwd) ??
    report.abort({
      message:
        `No config file found at default paths (${searchPath().join(', ')}); ` +
        'use the -c option to specify a config file at a different path',
    });
  if (request.file === undefined && request.projectDir === undefined && currentUid() === 0) {
    report.warn(`Running as root with ${resolve(cwd, file)}, found by searching. It is safer to name the file with -c`);
  }
  return file;
}

/** Rejects with a ConfigError that lists every problem. */
export async function loadConfig(request: ConfigRequest): Promise<Config> {
  const outer = newContext(request.cwd ?? process.cwd());
  const { report, cwd } = outer;
  const file = mainFile(request, outer);
  const files = await ConfigFiles.open(file, request, outer);
  files.addIncludes();
  const { sections } = files;
  applySupvisorsSection(sections);
  applyDefaultSection(sections);

  const main =
    sections.get('supervisord') ?? report.abort({ message: '.ini file does not include supervisord section', file });
  const daemonReader = new DaemonReader(main, request.overrides ?? new Map(), outer);
  const daemon = daemonReader.settings();
  const context = { ...outer, scope: [environmentLayer(daemon.environment), ...outer.scope] };
  const rpcInterfaces = readPlugins(sections, 'rpcinterface:', RPC_INTERFACE_KEYS, context);
  const groups = readGroups(sections, new Set(), daemon, context);
  const servers = readServers(sections, context);
  const user = daemonReader.get('user');
  report.throwIfFailed();
  return {
    file: resolve(cwd, file),
    daemon: { ...daemon, user },
    servers,
    rpcInterfaces,
    groups,
    notices: report.notices,
  };
}
