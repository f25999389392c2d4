// From a request to the sections of the main file and of those it includes.
import { iniFormat, readRequiredFile, type FileRequest, type Format, type TextFile } from './files';
import type { Context } from './section-reader';
import { parseIni, type Sections } from './syntax/ini';

async function formatOf(main: TextFile, request: FileRequest, sections: Sections, context: Context): Promise<Format> {
  if (/\.json$/i.test(main.file)) return (await import('./jobmon/format')).jobMonFormat(sections, context);
  if (request.template) return (await import('./template')).templateFormat(main, request, sections, context);
  return iniFormat(sections, context, ({ text, ...source }) => parseIni(text, source, sections, context.report));
}

/** Stops at syntax errors, after which other complaints would mostly be their echoes. */
export async function readSections(
  file: string,
  request: FileRequest,
  context: Context,
  extent: 'main file' | 'all files',
): Promise<Sections> {
  const sections: Sections = new Map();
  const main = readRequiredFile(file, context);
  const format = await formatOf(main, request, sections, context);
  format.readMain(main);
  if (extent === 'all files') format.readIncludes();
  context.report.throwIfFailed();
  return sections;
}
