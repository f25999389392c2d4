// The parts of the `xmlrpc` package that codec.ts builds on, which @types/xmlrpc leaves out.
declare module 'xmlrpc/lib/serializer' {
  export function serializeMethodCall(method: string, params: unknown[]): string;
}

declare module 'xmlrpc/lib/customtype' {
  export default class CustomType {
    constructor(raw: string);
    tagName: string;
  }
}

declare module 'xmlrpc/lib/deserializer' {
  export default class Deserializer {
    protected parser: { end(xml: string): void };
    protected callback: (error: Error | undefined, params?: unknown[]) => void;
    protected type: string | null;
    protected stack: unknown[];
    protected marks: number[];
    protected value: boolean;
    protected endDouble(text: string): void;
    protected endI8(text: string): void;
    protected endBase64(text: string): void;
    protected endStruct(): void;
  }
}
