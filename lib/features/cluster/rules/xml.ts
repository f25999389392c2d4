import { SaxesParser } from 'saxes';
import { readBounded } from '../../../config/syntax/text-file';
import { decodeXml, EncodingError } from '../../../config/syntax/xml-encoding';

const DEEPEST = 16;

export interface Element {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
  /** `file:line`. */
  readonly place: string;
}

export function mistake({ place }: Pick<Element, 'place'>, message: string): Error {
  return new Error(`${place}: ${message}`);
}

function readText(file: string): string {
  try {
    return decodeXml(readBounded(file));
  } catch (error) {
    throw error instanceof EncodingError ? mistake({ place: `${file}:${error.line}` }, error.message) : error;
  }
}

/** The root element. Errors begin with the file and line. */
export function readXml(file: string): Element {
  const parser = new SaxesParser({ fileName: file, xmlns: false });
  const document: Element = { tag: '', attributes: {}, children: [], text: '', place: file };
  const open = [document];
  const addText = (text: string) => ((open.at(-1) ?? document).text += text);
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name, attributes, children: [], text: '', place: `${file}:${parser.line}` };
    if (open.length > DEEPEST) throw mistake(element, `elements are nested more than ${DEEPEST} deep`);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(readText(file)).close();
  return document.children[0] ?? document;
}
