// Rules files, as written. Models and aliases are resolved here; rulebook.ts applies the result to names.
import { BadValue } from '../../../config/errors';
import { boolean, integer, items, text } from '../../../config/keys/values';
import { between, word } from '../../../config/keys/cluster-values';
import type { Pattern } from '../../patterns/pattern';
import { regularExpression } from './pattern';
import { DISTRIBUTIONS, RUNNING_FAILURE_STRATEGIES, STARTING_FAILURE_STRATEGIES, STARTING_STRATEGIES } from '../enums';
import { parseFormula } from './formula';
import { mistake, readXml, type Element } from './xml';

const SHARED_FIELDS = {
  identifiers: items,
  start_sequence: between(-128, 127, integer),
  stop_sequence: between(-128, 127, integer),
  starting_failure_strategy: word(STARTING_FAILURE_STRATEGIES),
  running_failure_strategy: word(RUNNING_FAILURE_STRATEGIES),
};
const PROGRAM_FIELDS = {
  ...SHARED_FIELDS,
  reference: text,
  required: boolean,
  wait_exit: boolean,
  expected_loading: between(0, 100, integer),
};
const APPLICATION_FIELDS = {
  ...SHARED_FIELDS,
  distribution: word(DISTRIBUTIONS),
  distributed: boolean,
  starting_strategy: word(STARTING_STRATEGIES),
  operational_status: parseFormula,
};
const OLDER_TAGS = new Map(Object.entries({ addresses: 'identifiers', loading: 'expected_loading' }));

type FieldTable = typeof SHARED_FIELDS & Record<string, (text: string) => unknown>;
type Fields<Table extends FieldTable> = { [Name in keyof Table]?: ReturnType<Table[Name]> };

/** A name that must match whole, or a pattern that may match anywhere. */
export type Selector = string | Pattern;
export type ProgramRule = Fields<typeof PROGRAM_FIELDS> & { readonly selector: Selector };
export type ApplicationRule = Fields<typeof APPLICATION_FIELDS> & {
  readonly selector: Selector;
  readonly programs: readonly ProgramRule[];
};

function converted<T>(element: Element, convert: (text: string) => T, value = element.text.trim()): T {
  try {
    return convert(value);
  } catch (error) {
    throw error instanceof BadValue ? mistake(element, `<${element.tag}>: ${error.message}`) : error;
  }
}

function selectorOf(element: Element): Selector {
  const { name, pattern = element.tag === 'pattern' ? name : undefined } = element.attributes;
  if (pattern !== undefined) return converted(element, regularExpression, pattern);
  if (!name) throw mistake(element, `<${element.tag}> needs a name or a pattern`);
  return name;
}

function byName(elements: readonly Element[], tag: string): Map<string, Element> {
  const named = new Map<string, Element>();
  for (const element of elements.filter((each) => each.tag === tag)) {
    const { name } = element.attributes;
    if (!name) throw mistake(element, `<${tag}> needs a name`);
    if (!named.has(name)) named.set(name, element);
  }
  return named;
}

const isProgram = ({ tag }: Element) => tag === 'program' || tag === 'pattern';

class RuleReader {
  readonly #aliases: Map<string, Element>;
  readonly #models: Map<string, Element>;

  constructor(elements: readonly Element[]) {
    this.#aliases = byName(elements, 'alias');
    this.#models = byName(elements, 'model');
    for (const model of this.#models.values()) this.#program(model);
  }

  application(element: Element): ApplicationRule {
    const children = element.children.flatMap((child) => (child.tag === 'programs' ? child.children : child));
    const own = children.filter((child) => !isProgram(child));
    return {
      ...this.#fields(element, own, APPLICATION_FIELDS),
      selector: selectorOf(element),
      programs: children.filter(isProgram).map((child) => ({ ...this.#program(child), selector: selectorOf(child) })),
    };
  }

  #program(element: Element, followed: readonly Element[] = []): Fields<typeof PROGRAM_FIELDS> {
    const fields = this.#fields(element, element.children, PROGRAM_FIELDS);
    if (fields.reference === undefined) return fields;
    const model = this.#models.get(fields.reference);
    const reference = element.children.find(({ tag }) => tag === 'reference') ?? element;
    if (!model) throw mistake(reference, `there is no model named ${fields.reference}`);
    if (followed.includes(model)) throw mistake(reference, `model ${fields.reference} refers back to itself`);
    return { ...this.#program(model, [...followed, model]), ...fields };
  }

  #fields<Table extends FieldTable>(parent: Element, children: readonly Element[], table: Table): Fields<Table> {
    const fields: Record<string, unknown> = {};
    for (const child of children) {
      const name = OLDER_TAGS.get(child.tag) ?? child.tag;
      const convert = Object.hasOwn(table, name) ? table[name] : undefined;
      if (!convert) throw mistake(child, `<${child.tag}> does not belong in <${parent.tag}>`);
      if (child.text.trim() === '') continue;
      fields[name] = name === 'identifiers' ? this.#expand(items(child.text)) : converted(child, convert);
    }
    return fields as Fields<Table>;
  }

  /** Each alias is replaced once, so one that mentions its own name means the instance of that name. */
  #expand(names: readonly string[], used = new Set<string>()): string[] {
    return names.flatMap((name) => {
      const alias = this.#aliases.get(name);
      return alias && !used.has(name) ? this.#expand(items(alias.text), used.add(name)) : name;
    });
  }
}

/** Throws an error that begins with the file and line. */
export function readRules(files: readonly string[]): ApplicationRule[] {
  const elements = files.flatMap((file) => readXml(file).children);
  const stray = elements.find(({ tag }) => !['alias', 'model', 'application'].includes(tag));
  if (stray) throw mistake(stray, `expected <alias>, <model> or <application>, found <${stray.tag}>`);
  const reader = new RuleReader(elements);
  return elements.filter(({ tag }) => tag === 'application').map((element) => reader.application(element));
}
