// Converters for the cluster's options and rules.
import { BadValue } from '../errors';
import { repr } from '../syntax/repr';
import type { Converter } from './key';
import { boolean, decimal, items, portNumber } from './values';

export interface ListedInstance {
  readonly nick: string | undefined;
  readonly host: string;
  readonly port: number | undefined;
}

export function word<Word extends string>(choices: readonly Word[]): (value: string) => Word {
  return (value) => {
    const choice = choices.find((each) => each.toUpperCase() === value.toUpperCase());
    if (!choice) throw new BadValue(`${repr(value)} is not one of ${choices.join(', ')}`);
    return choice;
  };
}

export function between(least: number, most: number, convert: (value: string) => number): (value: string) => number {
  return (value) => {
    const number = convert(value);
    if (number < least || number > most) throw new BadValue(`${value} is not between ${least} and ${most}`);
    return number;
  };
}

export function listOf<T>(convert: (value: string) => T): Converter<readonly T[]> {
  return (value) => [...new Set(items(value))].map((item) => convert(item));
}

/** `<nick>host:port`. Older releases put a second port after it, for a socket that no longer exists. */
export function listedInstance(value: string): ListedInstance {
  const [, nick, host, port] = /^(?:<([\w.:-]+)>)?([\w.-]+|\[[\da-f:]+\])(?::(\d*)(?::\d*)?)?$/i.exec(value) ?? [];
  if (!host) throw new BadValue(`${repr(value)} is not of the form <nick>host:port`);
  return { nick, host, port: port ? portNumber(port) : undefined };
}

export function endpoint(value: string): string {
  if (value.includes('@')) throw new BadValue('give credentials in etcd_username and etcd_password, not in a URL');
  const [, scheme = 'http://', host, port] = /^(https?:\/\/)?([\w.-]+|\[[\da-f:]+\]):(\d+)\/?$/i.exec(value) ?? [];
  if (!host || !port) throw new BadValue(`${repr(value)} is not of the form http://host:port or https://host:port`);
  return `${scheme.toLowerCase()}${host}:${portNumber(port)}`;
}

export const statisticsPeriod = between(1, 3600, decimal);

const MOST_PERIODS = 3;

export function statisticsPeriods(value: string, directory: string): readonly number[] {
  const found = new Set(listOf(statisticsPeriod)(value, directory));
  if (found.size === 0 || found.size > MOST_PERIODS) throw new BadValue(`give 1 to ${MOST_PERIODS} periods`);
  return [...found];
}

/** Earlier releases of Supvisors took a boolean. */
function statisticsKind(value: string) {
  if (/^(true|false|yes|no|on|[01])$/i.test(value)) return boolean(value) ? 'ALL' : 'OFF';
  return word(['OFF', 'HOST', 'PROCESS', 'ALL'])(value);
}

export function statisticsKinds(value: string): { readonly host: boolean; readonly process: boolean } {
  const kinds = items(value).map(statisticsKind);
  const has = (kind: 'HOST' | 'PROCESS') => kinds.includes(kind) || kinds.includes('ALL');
  return { host: has('HOST'), process: has('PROCESS') };
}
