// From a request to the sections of the main file and of those it includes.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { errorCode } from '../os/errors';
import { INCLUDE_KEYS } from './keys/include';
import { SectionReader, type Context } from './section-reader';
import { glob } from './syntax/glob';
import { parseIni, type Sections, type Source } from './syntax/ini';
import { readTextFile } from './syntax/text-file';

export interface FileRequest {
  /** Undefined for Supervisor's search path. */
  readonly file?: string;
  /** What relative paths are resolved against. */
  readonly cwd?: string;
  readonly template?: boolean;
  readonly settingsFile?: string;
  readonly projectDir?: string;
  readonly supervisorOptions?: string;
}

export function searchPath(): string[] {
  const prefix = dirname(dirname(process.argv[1] ?? '.'));
  return [
    join(prefix, 'etc/supervisord.conf'),
    join(prefix, 'supervisord.conf'),
    'supervisord.conf',
    'etc/supervisord.conf',
    '/etc/supervisord.conf',
    '/etc/supervisor/supervisord.conf',
  ];
}

export function findConfigFile(request: FileRequest, cwd: string): string | undefined {
  if (request.file !== undefined) return request.file;
  const candidates = request.projectDir === undefined ? searchPath() : [join(request.projectDir, 'supervisord.conf')];
  return candidates.find((path) => request.projectDir !== undefined || existsSync(resolve(cwd, path)));
}

export class ConfigFiles {
  readonly sections: Sections = new Map();

  private constructor(private readonly context: Context) {}

  static open(file: string, _request: FileRequest, context: Context): Promise<ConfigFiles> {
    const files = new ConfigFiles(context);
    const failure = files.add(file);
    if (failure === 'ENOENT') context.report.abort({ message: `could not find config file ${file}` });
    if (failure) context.report.abort({ message: `could not read config file ${file}`, hint: `Got ${failure}.` });
    context.report.throwIfFailed();
    return Promise.resolve(files);
  }

  /** As in Supervisor, an [include] in an included file is not followed. */
  addIncludes(): void {
    const section = this.sections.get('include');
    if (!section) return;
    const { report } = this.context;
    const reader = new SectionReader(section, INCLUDE_KEYS, this.context);
    const patterns = reader.require('files', '.ini file has [include] section, but no files setting') ?? [];
    for (const written of patterns) {
      const pattern = isAbsolute(written) ? written : `${section.source.here.replace(/\/$/, '')}/${written}`;
      const found = glob(pattern);
      if (found.length === 0) report.warn(`No file matches via include "${pattern}"`);
      for (const file of found) {
        report.info(`Included extra file "${file}" during parsing`);
        const failure = this.add(file);
        if (failure && failure !== 'EISDIR') report.warn(`Skipped "${file}", which could not be read: ${failure}`);
      }
    }
    report.throwIfFailed();
  }

  /** Gives the error code if the file cannot be read. */
  private add(file: string): string | undefined {
    const path = isAbsolute(file) ? file : `${this.context.cwd}/${file}`;
    const source: Source = { file, here: resolve(dirname(path)) };
    let text: string;
    try {
      text = readTextFile(path);
    } catch (error) {
      if (errorCode(error) === undefined) throw error;
      return errorCode(error);
    }
    parseIni(text, source, this.sections, this.context.report);
    return undefined;
  }
}
