// The `xmlrpc` package's codec, corrected where it would change a value. Its own client is not used: that hides the
// HTTP status, and loads TLS whether or not it is needed.
import CustomType from 'xmlrpc/lib/customtype';
import Deserializer from 'xmlrpc/lib/deserializer';
import { serializeMethodCall } from 'xmlrpc/lib/serializer';
import { Fault } from '../contract/faults';
import type { RpcValue } from './types';

// eslint-disable-next-line no-control-regex -- the characters that XML cannot hold, even escaped
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/;

const tagged = (tagName: string, text: string) => Object.assign(new CustomType(text), { tagName });

function prepare(value: RpcValue | undefined): unknown {
  switch (typeof value) {
    case 'string':
      // Left to itself the package writes CDATA, which loses carriage returns and breaks at a second "]]>".
      return NOT_XML.test(value) ? Buffer.from(value) : tagged('string', value);
    case 'number':
      if (!Number.isFinite(value)) throw new TypeError(`XML-RPC cannot carry ${value}`);
      return value === (value | 0) ? value : tagged(Number.isSafeInteger(value) ? 'i8' : 'double', String(value));
    case 'boolean':
      return value;
    case 'object': {
      if (value === null || value instanceof Date || Buffer.isBuffer(value)) return value;
      if (Array.isArray(value)) return value.map(prepare);
      const members = Object.entries(value).filter(([, member]) => member !== undefined);
      return Object.fromEntries(members.map(([name, member]) => [name, prepare(member)]));
    }
    default:
      throw new TypeError(`XML-RPC cannot carry a value of type ${typeof value}`);
  }
}

export function encodeCall(method: string, params: readonly RpcValue[]): string {
  return serializeMethodCall(method, params.map(prepare));
}

export function faultIn(value: unknown): Fault | undefined {
  if (typeof value !== 'object' || value === null || !('faultCode' in value && 'faultString' in value)) return;
  return new Fault(Number(value.faultCode), String(value.faultString));
}

class ReplyReader extends Deserializer {
  read(xml: string): unknown {
    let outcome: { error?: Error; params?: unknown[] } | undefined;
    this.callback = (error, params) => (outcome ??= { error, params });
    this.parser.end(xml);
    const { error, params } = outcome ?? {};
    if (this.type === 'methodresponse' && params?.length === 1) return params[0];
    throw faultIn(error) ?? new Error('the reply is not XML-RPC', { cause: error });
  }

  protected override endI8(text: string): void {
    this.endDouble(text);
  }

  protected override endBase64(text: string): void {
    this.stack.push(Buffer.from(text, 'base64'));
    this.value = false;
  }

  /** The package's version assigns each member, so one named `__proto__` would set the prototype. */
  protected override endStruct(): void {
    const items = this.stack.splice(this.marks.pop() ?? 0);
    const members: [string, unknown][] = [];
    for (let index = 0; index < items.length; index += 2) members.push([String(items[index]), items[index + 1]]);
    this.stack.push(Object.fromEntries(members));
    this.value = false;
  }
}

/** Throws a Fault if that is what the reply holds. */
export function decodeReply(xml: string): unknown {
  return new ReplyReader().read(xml);
}
