// A surface is a list of facts, each a line of text, gathered in the same way from a release and from this tree.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { releaseRoot } from '../../../scripts/compat/releases';
import { ROOT } from '../../support/daemon';

/** `samples` are facts that every release has, so that a survey which finds nothing cannot pass. */
export async function expectNothingGone(release, survey, samples) {
  const released = new Set(await survey(releaseRoot(release)));
  expect([...released]).toEqual(expect.arrayContaining(samples));
  const current = new Set(await survey(ROOT));
  expect({ gone: [...released].filter((fact) => !current.has(fact)) }).toEqual({ gone: [] });
}

/** The path and type of everything in a value, such as `getState.statename: string`. */
export function membersOf(path, value) {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => membersOf(`${path}[]`, item))];
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`];
  return [`${path}: struct`, ...Object.entries(value).flatMap(([key, member]) => membersOf(`${path}.${key}`, member))];
}

/** A table from a release's own source, wherever in that folder the release kept it. */
export async function releasedTable(release, folder, name) {
  const root = join(releaseRoot(release), folder);
  const file = readdirSync(root, { recursive: true })
    .filter((each) => each.endsWith('.ts'))
    .map((each) => join(root, each))
    .find((each) => new RegExp(`^export const ${name}\\b`, 'm').test(readFileSync(each, 'utf8')));
  if (!file) throw new Error(`${release} has no ${name} in ${folder}`);
  return (await import(file))[name];
}
