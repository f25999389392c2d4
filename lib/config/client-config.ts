import { resolve } from 'node:path';
import type { Problem } from './errors';
import { findConfigFile, type FileRequest } from './files';
import { AUTO_SOCKET_KEYS, CLIENT_KEYS } from './keys/client';
import { CTL_PLUGIN_KEYS } from './keys/plugins';
import { text } from './keys/values';
import { applyDefaultSection, requireSection } from './section-defaults';
import { readSections } from './read-sections';
import { newReadContext, SectionReader, type ReadContext } from './section-reader';
import { readPlugins } from './sections/plugins';
import type { ClientConfig, PluginSettings } from './settings';
import { openSection, type Section, type Sections } from './syntax/ini';

const DAEMON_KEYS = { ...AUTO_SOCKET_KEYS, user: { convert: text, help: 'The user that the daemon becomes.' } };

function readClient(section: Section, context: ReadContext): Omit<ClientConfig, 'file' | 'plugins'> {
  const reader = new SectionReader(section, CLIENT_KEYS, context);
  return {
    serverurl: reader.get('serverurl'),
    prompt: reader.get('prompt'),
    username: reader.get('username'),
    password: reader.get('password'),
    historyFile: reader.get('history_file'),
    cafile: reader.get('cafile'),
    color: reader.get('color'),
  };
}

async function addAutoSocket(sections: Sections, path: string, context: ReadContext): Promise<void> {
  const section = sections.get('supervisord');
  if (!section || sections.get('supervisorctl')?.entries.has('serverurl')) return;
  const daemon = new SectionReader(section, DAEMON_KEYS, context);
  if (!daemon.get('auto_socket')) return;
  const url = (await import('./auto-socket')).autoServerUrl(path, daemon.get('user'));
  openSection(sections, 'supervisorctl', section).entries.set('serverurl', { value: url, source: section.source });
}

/** With no file on the search path, gives the defaults. Rejects with a ConfigError. */
export async function loadClientConfig(request: FileRequest): Promise<ClientConfig> {
  const context = newReadContext(request.cwd ?? process.cwd());
  const { cwd, diagnostics } = context;
  const file = findConfigFile(request, cwd);
  if (file === undefined) {
    const empty = openSection(new Map(), 'supervisorctl', { source: { file: '', here: cwd } });
    return { file, ...readClient(empty, context), plugins: [] };
  }

  const path = resolve(cwd, file);
  const sections = await readSections(file, request, context, 'main file');
  applyDefaultSection(sections);
  await addAutoSocket(sections, path, context);
  const client = readClient(requireSection(sections, 'supervisorctl', file, diagnostics), context);
  const plugins = readPlugins(sections, 'ctlplugin:', CTL_PLUGIN_KEYS, context);
  diagnostics.throwIfFailed();
  return { file: path, ...client, plugins };
}

/** What supervisorctl would object to in a file, and the plug-ins that it would load. Its section may be missing. */
export async function surveyClientConfig(
  file: string,
  request: FileRequest,
): Promise<{ plugins: readonly PluginSettings[]; problems: readonly Problem[] }> {
  const context = newReadContext(request.cwd ?? process.cwd());
  const sections = await readSections(file, request, context, 'main file');
  applyDefaultSection(sections);
  const section = sections.get('supervisorctl');
  if (section) readClient(section, context);
  const plugins = readPlugins(sections, 'ctlplugin:', CTL_PLUGIN_KEYS, context);
  return { plugins, problems: context.diagnostics.problems };
}
