import { lookup } from 'node:dns/promises';
import { hostname, networkInterfaces } from 'node:os';
import { BadValue } from '../../../config/errors';
import type { ListedInstance } from '../../../config/keys/cluster-values';

export interface InstanceIdentity {
  /** `host:port`. */
  readonly identifier: string;
  readonly nick: string;
  readonly host: string;
  readonly port: number;
}

export function identify({ nick, host, port }: ListedInstance, usualPort: number): InstanceIdentity {
  const identifier = `${host}:${port ?? usualPort}`;
  return { identifier, nick: nick ?? (port === undefined ? host : identifier), host, port: port ?? usualPort };
}

export function checkDistinct(instances: readonly InstanceIdentity[]): void {
  const seen = new Set<string>();
  for (const name of instances.flatMap(({ identifier, nick }) => [...new Set([identifier, nick])])) {
    if (seen.has(name)) throw new BadValue(`${name} is listed twice`);
    seen.add(name);
  }
}

async function isThisMachine(host: string): Promise<boolean> {
  const own = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  const found = await lookup(host.replace(/^\[|\]$/g, ''), { all: true }).catch(() => []);
  return found.some(({ address }) => address.startsWith('127.') || own.some((each) => each.address === address));
}

/** By the daemon's identifier, else by host name and port, else by address and port. */
export async function findSelf(
  listed: readonly InstanceIdentity[],
  daemonIdentifier: string,
  port: number,
): Promise<InstanceIdentity | undefined> {
  const onOurPort = listed.filter((each) => each.port === port);
  const named =
    listed.find(({ nick }) => nick === daemonIdentifier) ?? onOurPort.find(({ host }) => host === hostname());
  if (named) return named;
  const local = await Promise.all(onOurPort.map(({ host }) => isThisMachine(host)));
  const candidates = onOurPort.filter((_, index) => local[index]);
  if (candidates.length < 2) return candidates[0];
  const names = candidates.map(({ nick }) => nick).join(' and ');
  throw new BadValue(`${names} are both on this machine: set identifier in [supervisord] to the nick of this one`);
}
