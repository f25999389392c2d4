import { dirname, join } from 'node:path';

/**
 * From the text of config files by relative path, the same with each template [group:x] replaced by that many numbered
 * copies. All else is kept as it was written. `apart` gives each copy a file of its own.
 */
export function breed(
  files: ReadonlyMap<string, string>,
  counts: ReadonlyMap<string, number>,
  apart: boolean,
): Map<string, string> {
  const bred = new Map<string, string>();
  const missing = new Set(counts.keys());
  const append = (path: string, text: string) => bred.set(path, (bred.get(path) ?? '') + text);
  for (const [path, text] of files) {
    for (const section of text.replace(/\n?$/, '\n').split(/^(?=\[)/m)) {
      const [header = '', group = ''] = /^\[group:([^\]]+)\]/.exec(section) ?? [];
      const count = counts.get(group);
      missing.delete(group);
      if (count === undefined) append(path, section);
      for (let number = 1; number <= (count ?? 0); number++) {
        const name = `${group}_${String(number).padStart(2, '0')}`;
        append(
          apart ? join(dirname(path), `group_${name}.ini`) : path,
          `[group:${name}]${section.slice(header.length)}`,
        );
      }
    }
  }
  if (missing.size > 0) throw new Error(`no template has [group:${[...missing].join('] or [group:')}]`);
  return bred;
}
