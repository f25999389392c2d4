// Supervisor ignores `listen`, so a config that runs there may have anything in it. A value that does not begin as ours do is
// left out with a warning. A mistake in one that does is an error, or an apply would take a server's socket away.
import type { Account } from '../../os/accounts';
import { socketKey, type SocketAddress, type UnixAddress } from '../../os/sockets';
import { BadValue } from '../errors';
import { socketPath } from '../keys/paths';
import { defaultSocketOwner } from '../keys/system-values';
import { hostAndPort } from '../keys/values';
import type { ProcessSettings } from '../settings';
import { formatLocation } from '../syntax/ini';
import { repr } from '../syntax/repr';
import type { ProgramReader } from './lifecycle';

const OUR_SCHEME = /^(tcp|unix):\/\//i;
const MOST_ADDRESSES = 16;
/** A path may itself have a comma or a space in it. */
const SEPARATOR = /[\s,](?=\w+:\/\/)/;

function parseAddress(url: string, cwd: string, access: () => Pick<UnixAddress, 'mode' | 'owner'>): SocketAddress {
  const path = /^unix:\/\/(.+)$/i.exec(url)?.[1];
  if (path !== undefined) return { kind: 'unix', path: socketPath(path, cwd), ...access() };
  const place = /^tcp:\/\/((?:[\w.-]*|\*|\[[\w:.%]+\]):\d+)\/?$/i.exec(url)?.[1];
  if (place === undefined) throw new BadValue(`${repr(url)} is not tcp://host:port or unix://path`);
  return { kind: 'inet', ...hostAndPort(place) };
}

function parseAddresses(reader: ProgramReader, value: string, user: Account | undefined): SocketAddress[] {
  const urls = value.split(SEPARATOR);
  const given = urls.map((url) => url.trim().replace(/,$/, '')).filter(Boolean);
  if (given.length > MOST_ADDRESSES) throw new BadValue(`it has more addresses than the limit of ${MOST_ADDRESSES}`);
  const access = () => ({
    mode: reader.get('listen_mode'),
    owner: reader.get('listen_owner') ?? defaultSocketOwner(user),
  });
  return given.map((url) => parseAddress(url, reader.context.cwd, access));
}

/** The kernel accepts connections to a held socket, whatever the program does. */
function warnOfIdleChecks(reader: ProgramReader, addresses: readonly SocketAddress[]): void {
  const held = new Set(addresses.map(socketKey));
  for (const key of ['ready_check', 'liveness_check_script'] as const) {
    const check = reader.get(key);
    if (check?.kind !== 'tcp') continue;
    const hosts = [check.host, '', '::', ...(check.host === 'localhost' ? ['::1'] : [])];
    if (!hosts.some((host) => held.has(socketKey({ kind: 'inet', host, port: check.port })))) continue;
    const place = formatLocation(reader.entry(key) ?? reader.section);
    reader.warn(
      `${key} always passes, since the daemon listens at that address: use ${key === 'ready_check' ? 'notify, log: or ' : ''}http:// instead (${place})`,
    );
  }
}

export function readListen(reader: ProgramReader, user: Account | undefined): Pick<ProcessSettings, 'listen'> {
  let value = reader.get('listen');
  if (!value) return {};
  try {
    value = reader.expand('listen', value);
    const addresses = parseAddresses(reader, value, user);
    warnOfIdleChecks(reader, addresses);
    return addresses.length > 0 ? { listen: { addresses, backlog: reader.get('listen_backlog') } } : {};
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    const place = formatLocation(reader.entry('listen') ?? reader.section);
    if (OUR_SCHEME.test(value)) reader.fail(error.message, 'listen', error.hint);
    else reader.warn(`listen is ignored: ${error.message} (${place})`);
    return {};
  }
}
