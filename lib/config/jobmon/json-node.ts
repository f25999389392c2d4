import { resolve } from 'node:path';
import { inheritedEnvironment } from '../../os/environment';
import type { TextFile } from '../files';
import type { Diagnostics } from '../diagnostics';
import { formatLocation, fileAndLine, type SourceLine, type SourceFile } from '../syntax/ini';
import { isJsonObject, members, parseJsonObject, type JsonObject } from '../syntax/json';

interface Document {
  readonly source: SourceFile;
  /** The lines of each member, by its path as a JSON array. A name that is given twice has two lines. */
  readonly lines: ReadonlyMap<string, readonly number[]>;
  readonly diagnostics: Diagnostics;
}

/** Python's `string.Template.safe_substitute`: an unset variable stays as it is written. */
export function substitute(text: string): string {
  return text.replace(/\$(?:\$|([a-z_]\w*)|\{([a-z_]\w*)\})/gi, (whole, bare?: string, braced?: string) => {
    const name = bare ?? braced;
    if (name === undefined) return '$';
    return inheritedEnvironment().get(name) ?? whole;
  });
}

/** An object in a JobMon file. A member of the wrong type is reported, and then counts as missing. */
export class JsonNode {
  readonly #asked = new Set<string>();
  readonly #value: JsonObject;
  readonly #path: readonly string[];
  readonly #document: Document;

  private constructor(value: JsonObject, path: readonly string[], document: Document) {
    this.#value = value;
    this.#path = path;
    this.#document = document;
  }

  static parse({ text, ...source }: TextFile, diagnostics: Diagnostics): JsonNode {
    const value = parseJsonObject({ text, file: source.file });
    const lines = new Map<string, number[]>();
    for (const { path, line } of members(text)) {
      const key = JSON.stringify(path);
      lines.set(key, [...(lines.get(key)?.slice(-1) ?? []), line]);
    }
    return new JsonNode(value, [], { source, lines, diagnostics });
  }

  get names(): string[] {
    return Object.keys(this.#value);
  }

  isRepeated(name: string): boolean {
    return this.#linesOf([...this.#path, name]).length > 1;
  }

  /** The line of the member or, if it is missing, of this object. */
  place(name: string): SourceLine {
    const line = this.#linesOf([...this.#path, name]).at(-1) ?? this.#linesOf(this.#path).at(-1);
    return { source: this.#document.source, line };
  }

  fail(name: string, problem: string, hint?: string): void {
    const message = `"${[...this.#path, name].join('.')}" ${problem}`;
    this.#document.diagnostics.fail({ message, ...fileAndLine(this.place(name)), hint }, {});
  }

  has(name: string): boolean {
    this.#asked.add(name);
    return Object.hasOwn(this.#value, name);
  }

  text(name: string): string | undefined {
    return this.#member(name, 'text', (value): value is string => typeof value === 'string' && !value.includes('\0'));
  }

  flag(name: string): boolean {
    return this.#member(name, 'true or false', (value) => typeof value === 'boolean') ?? false;
  }

  texts(name: string): string[] {
    const isTexts = (value: unknown): value is string[] =>
      Array.isArray(value) && value.every((item) => typeof item === 'string');
    return this.#member(name, 'a list of text', isTexts) ?? [];
  }

  filePath(name: string, base: string): string | undefined {
    const written = this.text(name);
    return written === undefined ? undefined : resolve(base, substitute(written));
  }

  object(name: string): JsonNode {
    return new JsonNode(this.#member(name, 'an object', isJsonObject) ?? {}, [...this.#path, name], this.#document);
  }

  /** Call it when every known member has been asked for. */
  warnOfOthers(): void {
    for (const name of this.names.filter((other) => !this.#asked.has(other))) {
      const known = [...this.#asked].join(', ');
      this.#document.diagnostics.warn(
        `Unknown key "${name}" is ignored (${formatLocation(this.place(name))}). Known here: ${known}`,
      );
    }
  }

  #linesOf(path: readonly string[]): readonly number[] {
    return this.#document.lines.get(JSON.stringify(path)) ?? [];
  }

  #member<T>(name: string, kind: string, isRight: (value: unknown) => value is T): T | undefined {
    if (!this.has(name)) return undefined;
    const value = this.#value[name];
    if (isRight(value)) return value;
    this.fail(name, `must be ${kind}`);
    return undefined;
  }
}
