// Finds and reads the files of a configuration, whatever their format.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { errorCode } from '../os/errors';
import { existsSync } from '../os/fs';
import { INCLUDE_KEYS } from './keys/include';
import { SectionReader, type ReadContext } from './section-reader';
import { glob } from './syntax/glob';
import type { Section, Sections, SourceFile } from './syntax/ini';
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

export interface TextFile extends SourceFile {
  readonly text: string;
}

/** How the files of one configuration become sections. */
export interface FileFormat {
  readMain(main: TextFile): void;
  readIncludes(): void;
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

export function findConfigFile({ file, projectDir }: FileRequest, cwd: string): string | undefined {
  if (file !== undefined) return file;
  if (projectDir !== undefined) return join(projectDir, 'supervisord.conf');
  return searchPath().find((path) => existsSync(resolve(cwd, path)));
}

/** Gives an error code if the file cannot be read. */
function tryReading(file: string, cwd: string): TextFile | string {
  const path = isAbsolute(file) ? file : `${cwd}/${file}`;
  try {
    return { file, here: resolve(dirname(path)), text: readTextFile(path) };
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    return code;
  }
}

export function readRequiredFile(file: string, { cwd, diagnostics }: ReadContext): TextFile {
  const result = tryReading(file, cwd);
  if (typeof result !== 'string') return result;
  if (result === 'ENOENT') return diagnostics.abort({ message: `could not find config file ${file}` });
  return diagnostics.abort({
    message: `could not read config file ${file}`,
    hint: `Reading it failed with ${result}.`,
  });
}

/** As in Supervisor, a file that cannot be read is passed over. */
export function* includedFiles(pattern: string, { cwd, diagnostics }: ReadContext): Generator<TextFile> {
  const found = glob(pattern);
  if (found.length === 0) diagnostics.warn(`No file matches via include "${pattern}"`);
  for (const file of found) {
    diagnostics.info(`Included extra file "${file}" during parsing`);
    const result = tryReading(file, cwd);
    if (typeof result !== 'string') yield result;
    else if (result !== 'EISDIR') diagnostics.warn(`Skipped "${file}", which could not be read: ${result}`);
  }
}

function includePatterns(section: Section, context: ReadContext): string[] {
  const reader = new SectionReader(section, INCLUDE_KEYS, context);
  const patterns = reader.require('files', '.ini file has [include] section, but no files setting') ?? [];
  return patterns.map((pattern) => (isAbsolute(pattern) ? pattern : join(section.source.here, '/') + pattern));
}

/** `add` parses one file into `sections`. As in Supervisor, an [include] in an included file is not followed. */
export function iniFormat(sections: Sections, context: ReadContext, add: (file: TextFile) => void): FileFormat {
  return {
    readMain: add,
    readIncludes() {
      const section = sections.get('include');
      for (const pattern of section ? includePatterns(section, context) : []) {
        for (const file of includedFiles(pattern, context)) add(file);
      }
    },
  };
}
