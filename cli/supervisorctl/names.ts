export interface ProcessName {
  readonly group: string;
  readonly name: string;
}

export function displayName({ group, name }: ProcessName): string {
  return group === name ? name : `${group}:${name}`;
}

/** `group:*` and `group:` stand for a whole group, and have no `name`. */
export function parseTarget(text: string): { group: string; name: string | undefined } {
  const colon = text.indexOf(':');
  if (colon < 0) return { group: text, name: text };
  const name = text.slice(colon + 1);
  return { group: text.slice(0, colon), name: name === '' || name === '*' ? undefined : name };
}

/** Counts code points, as Supervisor's columns do. */
export const width = (text: string): number => Array.from(text).length;

export const pad = (text: string, columns: number): string => text + ' '.repeat(Math.max(columns - width(text), 0));
