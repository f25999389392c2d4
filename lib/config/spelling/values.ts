// The way back from settings to the keys and values of a config file.
import type { SocketAddress } from '../../os/sockets';

/** Text that may hold a secret with no name beside it, or that is one. */
export interface SensitiveText {
  readonly text: string;
  readonly isSecret: boolean;
}

/** Values by config key. Undefined is a key that is not set. */
export type Spelling = Readonly<Record<string, string | number | boolean | SensitiveText | undefined>>;

/** A row for every member, so that a new one does not compile until it is spelt. */
export type SpellingTable<Settings> = {
  readonly [Member in keyof Required<Settings>]: (value: Settings[Member]) => Spelling;
};

export function spell<Settings>(
  table: SpellingTable<Settings>,
  settings: Settings,
  members = Object.keys(table) as (keyof Settings)[],
): Spelling {
  return Object.fromEntries(members.flatMap((member) => Object.entries(table[member](settings[member]))));
}

/** The row of a member that is one key, as it is. */
export const key =
  (name: string) =>
  (value: Spelling[string]): Spelling => ({ [name]: value });

export const freeText = (text: string | undefined): SensitiveText | undefined =>
  text === undefined ? undefined : { text, isSecret: false };

export const secret = (text: string | undefined): SensitiveText | undefined =>
  text === undefined ? undefined : { text, isSecret: true };

export const list = (items: readonly (string | number)[] | undefined): string | undefined => items?.join(', ');

export const octal = (mode: number | undefined, digits: number): string | undefined =>
  mode?.toString(8).padStart(digits, '0');

export function size(bytes: number | undefined): string | undefined {
  if (!bytes) return bytes?.toString();
  const index = [2 ** 30, 2 ** 20, 2 ** 10].findIndex((unit) => bytes % unit === 0);
  return index < 0 ? String(bytes) : `${bytes / 2 ** (30 - 10 * index)}${'GMK'.charAt(index)}B`;
}

export const hostAndPort = ({ host, port }: { host: string; port: number }): string =>
  `${host.includes(':') ? `[${host}]` : host || '*'}:${port}`;

export const socketAddress = (address: SocketAddress): string =>
  address.kind === 'unix' ? `unix://${address.path}` : `tcp://${hostAndPort(address)}`;

export function socketOwner(address: SocketAddress): string | undefined {
  if (address.kind !== 'unix' || !address.owner) return undefined;
  const { uid, gid } = address.owner;
  return gid < 0 ? String(uid) : `${uid}:${gid}`;
}

export const socketMode = (address: SocketAddress): string | undefined =>
  address.kind === 'unix' ? octal(address.mode, 4) : undefined;
