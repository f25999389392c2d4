// Configuration files as templates, in the manner of django-supervisor.
import { basename, dirname, resolve } from 'node:path';
import { Environment, FileSystemLoader, type LoaderSource } from 'nunjucks';
import { inheritedEnvironment, inheritedVariable } from '../os/environment';
import { errorMessage } from '../os/errors';
import { existsSync } from '../os/fs';
import { iniFormat, readRequiredFile, type FileRequest, type FileFormat, type TextFile } from './files';
import { addSection } from './section-defaults';
import type { ReadContext } from './section-reader';
import { parseIni, type Sections } from './syntax/ini';
import { parseJsonObject, type JsonObject } from './syntax/json';
import { readTextFile } from './syntax/text-file';

// Each line carries its number through rendering, between two noncharacters, so that errors point into the source.
const MARK = /\ufdd0(\d+)\ufdd1/g;
const TAG_OR_LINE_START = /\{%[^]*?(?:%\}|$)|\{\{[^]*?(?:\}\}|$)|\{#[^]*?(?:#\}|$)|\n[ \t]*(?=\S)(?!\{[%#]|\{\{-)/g;

function markLines(source: string): string {
  const text = `\n${source}`;
  let [line, counted] = [0, 0];
  const marked = text.replace(TAG_OR_LINE_START, (found, offset: number) => {
    line += text.slice(counted, offset + 1).split('\n').length - 1;
    counted = offset + 1;
    return found.startsWith('{') ? found : `${found}\ufdd0${line}\ufdd1`;
  });
  return marked.slice(1);
}

function findPython(): string {
  const directories = (inheritedVariable('PATH') ?? '').split(':').filter(Boolean);
  const candidates = directories.flatMap((directory) => [resolve(directory, 'python3'), resolve(directory, 'python')]);
  return candidates.find((path) => existsSync(path)) ?? 'python3';
}

/** What {% include %} and its relatives name is decoded as any config file is. */
class TextFileLoader extends FileSystemLoader {
  override getSource(name: string): LoaderSource {
    const source = super.getSource(name) as LoaderSource | null;
    return (source && { ...source, src: readTextFile(source.path) }) as LoaderSource;
  }
}

function render({ text, file, here }: TextFile, variables: object, { diagnostics }: ReadContext): string {
  try {
    return new Environment(new TextFileLoader(here), { autoescape: false }).renderString(markLines(text), variables);
  } catch (error) {
    const line = /\[Line (\d+)/.exec(errorMessage(error))?.[1];
    const cause = errorMessage(error).split('\n').at(-1)?.trim() ?? '';
    return diagnostics.abort({
      message: `could not render template ${file}: ${cause}`,
      file,
      line: line === undefined ? undefined : Number(line),
      hint: 'The syntax is that of Nunjucks: a filter takes its argument as in {{ x | default("a") }}.',
    });
  }
}

function patternDefaults(settings: JsonObject): Record<string, string> {
  const pairs = ['autoreload_patterns', 'autoreload_ignore_patterns'].flatMap((key) => {
    const patterns = settings[`SUPERVISOR_${key.toUpperCase()}`];
    return Array.isArray(patterns) ? [[key, patterns.join(',').replaceAll('%', '%%')] as const] : [];
  });
  return Object.fromEntries(pairs);
}

export function templateFormat(
  main: TextFile,
  request: FileRequest,
  sections: Sections,
  context: ReadContext,
): FileFormat {
  const { settingsFile, projectDir, supervisorOptions = '' } = request;
  const settings = settingsFile === undefined ? {} : parseJsonObject(readRequiredFile(settingsFile, context));
  const variables = {
    PROJECT_DIR: projectDir === undefined ? main.here : resolve(context.cwd, projectDir),
    PYTHON: findPython(),
    NODE: process.execPath,
    SUPERVISOR_OPTIONS: supervisorOptions,
    environ: Object.fromEntries(inheritedEnvironment()),
    settings,
    True: true,
    False: false,
    None: null,
  };

  function add(template: TextFile): void {
    const { file, here } = template;
    const appDir = template === main ? variables.PROJECT_DIR : basename(here) === 'management' ? dirname(here) : here;
    const rendered = render(template, { ...variables, APP_DIR: appDir }, context);
    const sourceLines = rendered.split('\n').map((line) => [...line.matchAll(MARK)][0]?.[1]);
    const lineOf = (index: number) => (sourceLines[index] === undefined ? undefined : Number(sourceLines[index]));
    parseIni(rendered.replace(MARK, ''), { file, here }, sections, context.diagnostics, lineOf);
  }

  return {
    ...iniFormat(sections, context, add),
    readMain() {
      add(main);
      const place = { source: { file: main.file, here: main.here } };
      addSection(sections, 'program:__defaults__', place, patternDefaults(settings));
      // A file of django-supervisor's often lists nothing but programs.
      if (!sections.has('supervisord')) {
        addSection(sections, 'supervisord', place, { nodaemon: 'true', auto_socket: 'true' });
      }
    },
  };
}
