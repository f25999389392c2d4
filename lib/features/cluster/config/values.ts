// Converters for the cluster's options and rules.
import { BadValue } from '../../../config/errors';
import type { Converter } from '../../../config/keys/key';
import { items, portNumber } from '../../../config/keys/values';
import { repr } from '../../../config/syntax/repr';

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

/** Takes Python's spelling of named groups too. */
export function regularExpression(value: string): RegExp {
  try {
    return new RegExp(value.replaceAll('(?P<', '(?<'));
  } catch {
    throw new BadValue(`${repr(value)} is not a regular expression`);
  }
}
