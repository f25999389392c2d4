import { isUtf8 } from 'node:buffer';
import { SaxesParser } from 'saxes';
import { decodeXml } from '../../lib/config/syntax/xml-encoding';
import type { RpcValue } from '../client/types';
import { MAX_XML_DEPTH } from '../limits';
import { readPlainXml, type XmlHandlers } from './plain-xml';

export interface DecodedCall {
  readonly name: string;
  readonly params: RpcValue[];
}

/** An element being read: its text, and the values of its children. */
interface OpenElement {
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

function valueOf({ tag, text, values, name }: OpenElement): RpcValue {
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

/** Supervisor reads UTF-8 whatever the request declares, and PHP's client declares Latin-1 whatever it sends. */
function decodeText(body: Buffer): string {
  const isWide = body[0] === 0 || body[1] === 0;
  return !isWide && isUtf8(body) ? body.toString() : decodeXml(body);
}

/** Builds a call from the elements of its document. */
class CallBuilder implements XmlHandlers {
  readonly #open: OpenElement[] = [];
  #name = '';
  #params: RpcValue[] = [];

  get call(): DecodedCall {
    if (this.#name === '') throw new Error('no method name');
    return { name: this.#name, params: this.#params };
  }

  open(tag: string): void {
    if (this.#open.push({ tag, text: '', values: [], name: undefined }) <= MAX_XML_DEPTH) return;
    throw new Error(`elements are nested more than ${MAX_XML_DEPTH} deep`);
  }

  text(text: string): void {
    const innermost = this.#open[this.#open.length - 1];
    if (innermost) innermost.text += text;
  }

  close(): void {
    const element = this.#open.pop();
    const parent = this.#open[this.#open.length - 1];
    if (!element || !parent) return;
    if (element.tag === 'methodName') this.#name = element.text;
    else if (element.tag === 'params') this.#params = element.values;
    else if (element.tag === 'name') parent.name = element.text;
    else parent.values.push(valueOf(element));
  }
}

function parseInFull(xml: string): DecodedCall {
  const builder = new CallBuilder();
  const parser = new SaxesParser({ position: false });
  parser.on('opentag', ({ name }) => builder.open(name));
  parser.on('text', (text) => builder.text(text));
  parser.on('cdata', (text) => builder.text(text));
  parser.on('closetag', () => builder.close());
  parser.on('doctype', () => {
    throw new Error('a document type declaration is not allowed');
  });
  parser.write(xml).close();
  return builder.call;
}

/** Throws an Error that says what is wrong with the request. */
export function decodeCall(body: Buffer): DecodedCall {
  const xml = decodeText(body);
  const builder = new CallBuilder();
  return readPlainXml(xml, builder) ? builder.call : parseInFull(xml);
}
