// The users and groups that a config names, to be looked up before it is converted, which cannot wait for anything.
import type { NameOrId } from '../os/accounts';
import { BadValue } from './errors';
import { nameOrId, splitOwner } from './keys/system-values';
import { expand, type Scope } from './syntax/expand';
import type { Sections } from './syntax/ini';

const ACCOUNT_KEYS = ['user', 'chown', 'socket_owner', 'listen_owner'];

/** A value that needs more than `scope` to be expanded is left for its converter to look up. */
export function namedAccounts(sections: Sections, scope: Scope): { users: NameOrId[]; groups: NameOrId[] } {
  const named = { users: [] as NameOrId[], groups: [] as NameOrId[] };
  for (const { entries } of sections.values()) {
    for (const key of ACCOUNT_KEYS) {
      const written = entries.get(key)?.value;
      if (written === undefined) continue;
      try {
        const [user, group] = splitOwner(expand(written, scope, key));
        named.users.push(nameOrId(user));
        if (group !== undefined) named.groups.push(nameOrId(group));
      } catch (error) {
        if (!(error instanceof BadValue)) throw error;
      }
    }
  }
  return named;
}
