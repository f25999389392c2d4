export interface ProcessName {
  readonly group: string;
  readonly name: string;
}

/** `group:name`, or just `name` if the group is named the same. */
export function fullName({ group, name }: ProcessName): string {
  return group === name ? name : `${group}:${name}`;
}

/** The reverse of `fullName`. `group:*` and `group:` stand for a whole group, and have no `name`. */
export function parseTarget(text: string): { group: string; name: string | undefined } {
  const colon = text.indexOf(':');
  if (colon < 0) return { group: text, name: text };
  const name = text.slice(colon + 1);
  return { group: text.slice(0, colon), name: name === '' || name === '*' ? undefined : name };
}

/** The order of names in replies, for clients that merge or add to them: by code point, whatever the locale. */
export function compareNames(a: string, b: string): number {
  const at = a.split('').findIndex((unit, index) => unit !== b[index]);
  return at < 0 ? a.length - b.length : (a.codePointAt(at) ?? 0) - (b.codePointAt(at) ?? -1);
}
