// What an edit of the config has changed, in the config's own keys and with secrets masked.
import { isDeepStrictEqual } from 'node:util';
import type { Account } from '../os/accounts';
import { inheritedEnvironment } from '../os/environment';
import type { KeyTable } from './keys/key';
import { PROGRAM_KEYS } from './keys/program';
import { maskFreeText, secretValues } from './print';
import { MASK } from './secrets';
import type { GroupSettings, ProcessSettings } from './settings';
import { PROCESS_SPELLING } from './spelling/process';
import { spellDaemonSections, spellGroup, type DaemonSections } from './spelling/sections';
import { spell, type Spelling } from './spelling/values';

/** A value that is not set is ''. The two are alike if both are masked, or if a variable went from empty to unset. */
export interface Difference {
  key: string;
  old: string;
  new: string;
}

export interface ReloadDifference extends Difference {
  section: string;
  /** Empty, unless a reload is not enough. */
  note: string;
}

/** The keys of [supervisord] that are used once, as the process starts. */
const START_ONLY = new Set(['nodaemon', 'minfds', 'minprocs', 'umask', 'directory']);
const NEEDS_START = 'a reload is not enough: shut the daemon down and start it again';

const PROCESS_MEMBERS = Object.keys(PROCESS_SPELLING) as (keyof ProcessSettings)[];

type Variables = ReadonlyMap<string, string> | undefined;

let inheritedSecrets: string[] | undefined;

/** Reading the environment is slow, and a plan asks for each process. The answer is kept for this turn only. */
function secretsInherited(): string[] {
  if (!inheritedSecrets) queueMicrotask(() => (inheritedSecrets = undefined));
  return (inheritedSecrets ??= secretValues(inheritedEnvironment()));
}

/** Longest first, or masking one that is part of another would leave the rest of that other showing. */
function secretsIn(...environments: Variables[]): string[] {
  return [...environments.flatMap((each) => secretValues(each ?? [])), ...secretsInherited()].sort(
    (a, b) => b.length - a.length,
  );
}

const textOf = (value: Spelling[string]) => (typeof value === 'object' ? value.text : value?.toString());

function compare(before: Spelling, after: Spelling, environments: Variables[] = [], keys: KeyTable = {}): Difference[] {
  const [olds, news] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  let secrets: string[] | undefined;
  const shown = (value: Spelling[string]) => {
    if (typeof value !== 'object') return value?.toString() ?? '';
    return value.isSecret ? MASK : maskFreeText(value.text, (secrets ??= secretsIn(...environments)));
  };
  return [...new Set([...olds.keys(), ...news.keys()])].flatMap((key) => {
    // With the defaults, a new check or hook does not bring all its other keys into the list.
    const [old, now] = [olds, news].map((values) => values.get(key) ?? keys[key]?.default);
    return textOf(old) === textOf(now) ? [] : { key, old: shown(old), new: shown(now) };
  });
}

/** The config is the same, but the system's record of the user is not. */
function accountDifferences(before: Account | undefined, after: Account | undefined): Difference[] {
  if (!before || before.name !== after?.name || isDeepStrictEqual(before, after)) return [];
  const describe = ({ name, uid, gid, home }: Account) => `${name} (${uid}:${gid}, ${home})`;
  return [{ key: 'user', old: describe(before), new: describe(after) }];
}

/** For a process that is added or removed, just its command. */
export function processDifferences(
  before: ProcessSettings | undefined,
  after: ProcessSettings | undefined,
): Difference[] {
  const environments = [before?.environment, after?.environment];
  if (!before || !after) {
    const command = (settings?: ProcessSettings) => (settings ? PROCESS_SPELLING.command(settings.command) : {});
    return compare(command(before), command(after), environments);
  }
  const members = PROCESS_MEMBERS.filter((member) => !isDeepStrictEqual(before[member], after[member]));
  const spelt = (settings: ProcessSettings) => spell(PROCESS_SPELLING, settings, members);
  return [
    ...compare(spelt(before), spelt(after), environments, PROGRAM_KEYS),
    ...accountDifferences(before.user, after.user),
  ];
}

/** The group's own keys. `section` differs if it has become another kind of group. */
export function groupDifferences(before: GroupSettings, after: GroupSettings): Difference[] {
  return compare(spellGroup(before), spellGroup(after));
}

/** What neither `apply` nor `update` takes up. */
export function reloadDifferences(before: DaemonSections, after: DaemonSections): ReloadDifference[] {
  const [olds, news] = [spellDaemonSections(before), spellDaemonSections(after)];
  const environments = [before.daemon.environment, after.daemon.environment];
  // A daemon that has given up root cannot become anyone else.
  const needsStart = (key: string) => START_ONLY.has(key) || (key === 'user' && Boolean(before.daemon.user?.uid));
  return [...new Set([...olds.keys(), ...news.keys()])].flatMap((section) =>
    compare(olds.get(section) ?? {}, news.get(section) ?? {}, environments).map((difference) => ({
      section,
      ...difference,
      note: section === 'supervisord' && needsStart(difference.key) ? NEEDS_START : '',
    })),
  );
}
