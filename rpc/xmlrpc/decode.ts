import { SaxesParser } from 'saxes';
import type { RpcValue } from '../client/types';
import { MAX_XML_DEPTH } from '../limits';

export interface DecodedCall {
  readonly name: string;
  readonly params: RpcValue[];
}

/** An element being read: its text, and what its children came to. */
interface Open {
  readonly tag: string;
  text: string;
  readonly values: RpcValue[];
  name: string | undefined;
}

const INTEGER = /^\s*[+-]?\d+\s*$/;
const DATE_TIME = /^(\d{4})-?(\d\d)-?(\d\d)T(\d\d:\d\d:\d\d)/;

function invalid(what: string): never {
  throw new Error(`not a valid ${what}`);
}

function toDouble(text: string): number {
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : invalid('double');
}

function toDate(text: string): Date {
  const [, year, month, day, time] = DATE_TIME.exec(text.trim()) ?? [];
  const date = new Date(`${year ?? ''}-${month ?? ''}-${day ?? ''}T${time ?? ''}Z`);
  return Number.isNaN(date.getTime()) ? invalid('dateTime.iso8601') : date;
}

function toStruct(members: RpcValue[]): RpcValue {
  // Defined rather than assigned, so that `__proto__` is a member like any other.
  return Object.fromEntries(
    members.map((member) => (Array.isArray(member) ? member : invalid('struct')) as [string, RpcValue]),
  );
}

function valueOf({ tag, text, values, name }: Open): RpcValue {
  switch (tag) {
    case 'int':
    case 'i4':
    case 'i8':
    case 'ex:i8':
      return INTEGER.test(text) ? Number(text) : invalid('int');
    case 'boolean':
      return text.trim() === '1';
    case 'double':
      return toDouble(text);
    case 'dateTime.iso8601':
      return toDate(text);
    case 'base64':
      return Buffer.from(text, 'base64');
    case 'nil':
    case 'ex:nil':
      return null;
    case 'data':
    case 'params':
      return values;
    case 'array':
      return values[0] ?? [];
    case 'member':
      return name !== undefined && values.length === 1 ? [name, ...values] : invalid('member');
    case 'struct':
      return toStruct(values);
    default:
      // A value with no type element is a string.
      return values[0] === undefined ? text : values[0];
  }
}

function decodeText(body: Buffer): string {
  if (body[0] === 0xff && body[1] === 0xfe) return body.toString('utf16le');
  const declared = /^<\?xml[^>]*encoding=["'](iso-8859-1|latin-?1)["']/i.test(body.toString('latin1', 0, 100));
  return body.toString(declared ? 'latin1' : 'utf8');
}

/** Making a parser costs more than reading a small call, so one is kept for as long as it meets no error. */
class CallParser {
  readonly #xml = new SaxesParser({ position: false });
  readonly #open: Open[] = [];
  #name = '';
  #params: RpcValue[] = [];

  constructor() {
    const addText = (text: string) => {
      const innermost = this.#open.at(-1);
      if (innermost) innermost.text += text;
    };
    this.#xml.on('text', addText);
    this.#xml.on('cdata', addText);
    this.#xml.on('doctype', () => {
      throw new Error('a document type declaration is not allowed');
    });
    this.#xml.on('opentag', ({ name: tag }) => {
      if (this.#open.push({ tag, text: '', values: [], name: undefined }) <= MAX_XML_DEPTH) return;
      throw new Error(`elements are nested more than ${MAX_XML_DEPTH} deep`);
    });
    this.#xml.on('closetag', () => this.#close());
  }

  parse(text: string): DecodedCall {
    this.#xml.write(text).close();
    const call = { name: this.#name, params: this.#params };
    [this.#name, this.#params] = ['', []];
    if (call.name === '') throw new Error('no method name');
    return call;
  }

  #close(): void {
    const element = this.#open.pop();
    const parent = this.#open.at(-1);
    if (!element || !parent) return;
    if (element.tag === 'methodName') this.#name = element.text;
    else if (element.tag === 'params') this.#params = element.values;
    else if (element.tag === 'name') parent.name = element.text;
    else parent.values.push(valueOf(element));
  }
}

let idleParser: CallParser | undefined;

/** Throws an Error that says what is wrong with the request. */
export function decodeCall(body: Buffer): DecodedCall {
  const parser = idleParser ?? new CallParser();
  idleParser = undefined;
  const call = parser.parse(decodeText(body));
  idleParser = parser;
  return call;
}
