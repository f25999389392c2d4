import { resolve } from 'node:path';
import { loadClientConfig } from '../../lib/config/client-config';
import { colorMode } from '../../lib/config/keys/client';
import type { ClientConfig } from '../../lib/config/settings';
import { parseFlags, type FlagTable, type FlagValues } from '../flags';

export const FLAGS = {
  configuration: { short: 'c', value: 'FILE', help: 'The config file; by default it is searched for' },
  serverurl: { short: 's', value: 'URL', help: 'The daemon: unix:///path, http://host:port or https://host:port' },
  username: { short: 'u', value: 'NAME', help: 'The name to log in with' },
  password: { short: 'p', value: 'TEXT', help: 'The password to log in with' },
  cafile: { yields: true, value: 'FILE', help: 'The certificates to trust for https, in PEM form' },
  interactive: { short: 'i', help: 'Ask for confirmation and credentials, as the shell does' },
  'history-file': { short: 'r', value: 'FILE', help: "Where to keep the shell's history" },
  color: { yields: true, value: 'WHEN', implied: 'always', help: 'Use colour: always, auto (on a terminal) or never' },
  template: { help: 'Render the config with nunjucks first' },
  settings: { yields: true, value: 'FILE', help: 'A JSON file that templates see as `settings`' },
  'project-dir': {
    yields: true,
    value: 'DIR',
    help: 'PROJECT_DIR in templates, and where to look for supervisord.conf',
  },
  version: { help: 'Print the release of Supervisor that this stands in for' },
  help: { short: 'h', help: 'Print this help' },
} as const satisfies FlagTable;

export function parseCommandLine(argv: readonly string[]): { flags: FlagValues<typeof FLAGS>; operands: string[] } {
  return parseFlags(FLAGS, argv, { stopAtOperand: true });
}

/** Flags win over the config file. */
export async function loadSettings(flags: FlagValues<typeof FLAGS>): Promise<ClientConfig> {
  const config = await loadClientConfig({
    file: flags.configuration,
    template: flags.template,
    settingsFile: flags.settings,
    projectDir: flags['project-dir'],
  });
  return {
    ...config,
    serverurl: flags.serverurl ?? config.serverurl,
    username: flags.username ?? config.username,
    password: flags.password ?? config.password,
    cafile: flags.cafile ?? config.cafile,
    color: flags.color === undefined ? config.color : colorMode(flags.color),
    historyFile: flags['history-file'] ? resolve(flags['history-file']) : config.historyFile,
  };
}
