// From a request to the sections of the main file and of those it includes.
import { iniFormat, readRequiredFile, type FileRequest, type FileFormat, type TextFile } from './files';
import type { ReadContext } from './section-reader';
import { parseIni, type Sections } from './syntax/ini';

async function formatOf(
  main: TextFile,
  request: FileRequest,
  sections: Sections,
  context: ReadContext,
): Promise<FileFormat> {
  if (/\.json$/i.test(main.file)) return (await import('./jobmon/format')).jobMonFormat(sections, context);
  if (request.template) return (await import('./template')).templateFormat(main, request, sections, context);
  return iniFormat(sections, context, ({ text, ...source }) => parseIni(text, source, sections, context.diagnostics));
}

/** Stops at syntax errors, since most further errors would only follow from them. */
export async function readSections(
  file: string,
  request: FileRequest,
  context: ReadContext,
  extent: 'main file' | 'all files',
): Promise<Sections> {
  const sections: Sections = new Map();
  const main = readRequiredFile(file, context);
  const format = await formatOf(main, request, sections, context);
  format.readMain(main);
  if (extent === 'all files') format.readIncludes();
  context.diagnostics.throwIfFailed();
  return sections;
}
