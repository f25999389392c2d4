import { isAbsolute } from 'node:path';
import type { SocketAddress, UnixAddress } from '../../os/sockets';
import { BadValue } from '../errors';
import { FASTCGI_KEYS } from '../keys/groups';
import { socketPath } from '../keys/paths';
import { PROGRAM_KEYS } from '../keys/program';
import { defaultSocketOwner } from '../keys/system-values';
import { hostAndPort } from '../keys/values';
import { SectionReader, type ReadContext } from '../section-reader';
import type { FastCgiGroupSettings } from '../settings';
import type { Section } from '../syntax/ini';

type SocketAccess = Partial<Pick<UnixAddress, 'owner' | 'mode'>>;

function parseSocket(url: string, { owner, mode }: SocketAccess, defaultOwner: SocketAccess['owner']): SocketAddress {
  if (url.startsWith('unix://')) {
    const path = url.slice('unix://'.length);
    if (!isAbsolute(path)) throw new BadValue(`Unix socket path ${path} is not an absolute path`);
    return { kind: 'unix', path: socketPath(path, '/'), mode: mode ?? 0o700, owner: owner ?? defaultOwner };
  }
  if (owner || mode !== undefined) {
    throw new BadValue('socket_owner and socket_mode params should only be used with a Unix domain socket');
  }
  if (!/^tcp:\/\/([^\s:]+|\[[\w:.]+\]):\d+$/.test(url)) throw new BadValue(`Bad socket format ${url}`);
  return { kind: 'inet', ...hostAndPort(url.slice('tcp://'.length)) };
}

export function readFastCgiSocket(
  section: Section,
  name: string,
  context: ReadContext,
): Pick<FastCgiGroupSettings, 'socket' | 'backlog'> | undefined {
  const reader = new SectionReader(section, FASTCGI_KEYS, context).within(new Map([['program_name', name]]));
  const user = new SectionReader(section, PROGRAM_KEYS, context).get('user');
  const backlog = reader.get('socket_backlog');
  const access = { owner: reader.get('socket_owner'), mode: reader.get('socket_mode') };
  const url = reader.get('socket');
  if (!url) {
    reader.fail(`[${section.name}] section requires a "socket" line`, 'socket');
    return undefined;
  }
  try {
    return { socket: parseSocket(url, access, defaultSocketOwner(user)), backlog };
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    reader.fail(`${error.message} in [${section.name}] socket`, 'socket', error.hint);
    return undefined;
  }
}
