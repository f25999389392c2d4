import { hostname } from 'node:os';
import { inheritedEnvironment } from '../os/environment';
import { BadValue } from './errors';
import type { Converter, Key, KeyTable, ValueOf } from './keys/key';
import { Diagnostics } from './diagnostics';
import { environmentLayer, expand, type Scope } from './syntax/expand';
import { fileAndLine, formatLocation, type Entry, type Section } from './syntax/ini';
import { repr } from './syntax/repr';

/** What the readers of all sections share during one reading. */
export interface ReadContext {
  readonly cwd: string;
  readonly diagnostics: Diagnostics;
  readonly scope: Scope;
  readonly processes: { count: number };
  /** A cache of converted values, since thousands of programs may have the same user and defaults. */
  readonly converted: Map<Converter<unknown>, Map<string, unknown>>;
}

export function newReadContext(cwd: string, scope: Scope = outerScope()): ReadContext {
  return { cwd, scope, diagnostics: new Diagnostics(), processes: { count: 0 }, converted: new Map() };
}

function outerScope(): Scope {
  return [environmentLayer(inheritedEnvironment()).set('host_node_name', hostname())];
}

function hintAbout(entry: Entry): string | undefined {
  if (/\n[\w.]+ *[=:]|\n\[/.test(entry.value)) {
    return 'A line indented further than the key above it continues that value. Give all keys the same indentation.';
  }
  if (/^(["'])[^"'%]*\1$/.test(entry.value)) return 'Quotes around a value are part of it. Leave them out.';
  return /^[\w.]+[;#]/.test(entry.value) ? 'A comment needs a space before its ; or #.' : undefined;
}

/** Gives a section's values by a table of keys. A bad value is reported, and its default is given in its place. */
export class SectionReader<Table extends KeyTable> {
  readonly #table: Table;
  readonly #scope: Scope;
  /** Supervisor ends some messages with the section and its file. */
  readonly #namesSection;

  constructor(
    readonly section: Section,
    table: Table,
    readonly context: ReadContext,
    scope: Scope = context.scope,
    namesSection = false,
  ) {
    this.#table = table;
    this.#scope = scope;
    this.#namesSection = namesSection;
  }

  /** A reader that can expand more names. */
  within(layer: Scope[number]): SectionReader<Table> {
    return new SectionReader(this.section, this.#table, this.context, [layer, ...this.#scope], this.#namesSection);
  }

  has(name: keyof Table & string): boolean {
    return this.entry(name) !== undefined;
  }

  entry(name: keyof Table & string): Entry | undefined {
    return this.section.entries.get((this.#table[name] as Key).lowerCase ?? name);
  }

  get<Name extends keyof Table & string>(name: Name): ValueOf<Table[Name]> {
    const key = this.#table[name] as Key;
    const entry = this.entry(name);
    const given =
      entry && (entry.converted ?? this.attempt(name, () => this.#convert(key, this.#expanded(name, entry, key))));
    const value = given ?? (key.default === undefined ? undefined : this.#convert(key, key.default));
    return value as ValueOf<Table[Name]>;
  }

  require<Name extends keyof Table & string>(name: Name, message: string): ValueOf<Table[Name]> {
    if (!this.has(name)) this.fail(message, name);
    return this.get(name);
  }

  /** Runs `work`, and reports any BadValue that it throws as an error of that key. */
  attempt<T>(name: (keyof Table & string) | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      this.fail(error.message, name, error.hint);
      return undefined;
    }
  }

  fail(problem: string, name?: keyof Table & string, advice?: string): void {
    const { section } = this;
    const entry = name === undefined ? undefined : this.entry(name);
    const suffix = this.#namesSection ? ` in section ${repr(section.name)} (file: ${repr(section.source.file)})` : '';
    const help = name === undefined ? undefined : `${name}: ${(this.#table[name] as Key).help}`;
    const hint = (entry && hintAbout(entry)) ?? advice ?? help;
    this.context.diagnostics.fail({ message: problem + suffix, ...fileAndLine(entry ?? section), hint }, entry);
  }

  warn(message: string): void {
    this.context.diagnostics.warn(`For [${this.section.name}], ${message}`);
  }

  /** Expands text as if it were the key's value. Throws a BadValue. */
  expand(name: keyof Table & string, text: string, label = `${this.section.name}.${name}`): string {
    if (!text.includes('%')) return text;
    const place = this.entry(name) ?? this.section;
    return expand(text, [new Map([['here', place.source.here]]), ...this.#scope], label, () =>
      this.warn(`${name} has a % with no name after it, which is kept as it is. Write %% (${formatLocation(place)})`),
    );
  }

  #expanded(name: keyof Table & string, entry: Entry, key: Key): string {
    try {
      return key.unexpanded ? entry.value : this.expand(name, entry.value, key.label);
    } catch (error) {
      if (!key.secret || !(error instanceof BadValue)) throw error;
      const hint = 'Write %% for a percent sign, and see that every %(ENV_X)s in it is set.';
      throw new BadValue(`Format string for '${this.section.name}.${name}' cannot be expanded`, hint);
    }
  }

  #convert({ convert }: Key, text: string): unknown {
    const { converted, cwd } = this.context;
    let known = converted.get(convert);
    if (!known) converted.set(convert, (known = new Map<string, unknown>()));
    if (!known.has(text)) known.set(text, convert(text, cwd));
    return known.get(text);
  }
}
