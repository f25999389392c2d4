import { resolve } from 'node:path';
import { ConfigFiles, findConfigFile, type FileRequest } from './files';
import { CLIENT_KEYS } from './keys/client';
import { CTL_PLUGIN_KEYS } from './keys/plugins';
import { applyDefaultSection } from './layers';
import { newContext, SectionReader } from './section-reader';
import { readPlugins } from './sections/plugins';
import type { ClientConfig } from './settings';
import { openSection, type Sections } from './syntax/ini';

/** With no file on the search path, gives the defaults. Rejects with a ConfigError. */
export async function loadClientConfig(request: FileRequest): Promise<ClientConfig> {
  const context = newContext(request.cwd ?? process.cwd());
  const { cwd, report } = context;
  const file = findConfigFile(request, cwd);
  const sections: Sections =
    file === undefined ? new Map<never, never>() : (await ConfigFiles.open(file, request, context)).sections;
  if (file === undefined) openSection(sections, 'supervisorctl', { source: { file: '', here: cwd } });
  applyDefaultSection(sections);

  const section =
    sections.get('supervisorctl') ??
    report.abort({ message: '.ini file does not include supervisorctl section', file });
  const reader = new SectionReader(section, CLIENT_KEYS, context);
  const config = {
    file: file === undefined ? undefined : resolve(cwd, file),
    serverurl: reader.get('serverurl'),
    prompt: reader.get('prompt'),
    username: reader.get('username'),
    password: reader.get('password'),
    historyFile: reader.get('history_file'),
    cafile: reader.get('cafile'),
    plugins: readPlugins(sections, 'ctlplugin:', CTL_PLUGIN_KEYS, context),
  };
  report.throwIfFailed();
  return config;
}
