import type { Config } from '../../config/settings';
import { errorCode, errorMessage } from '../../os/errors';
import { lstatSync } from '../../os/fs';
import { SocketFile } from '../../os/socket-file';
import { listenOn, socketKey, type SocketAddress } from '../../os/sockets';
import { HeldSocket } from '../support/held-socket';

/** The kernel lowers it to net.core.somaxconn, which the C library's SOMAXCONN may be far below. */
export const LARGEST_BACKLOG = 2 ** 31 - 1;

const REASONS = new Map([
  ['EADDRINUSE', 'the address is already in use'],
  ['EADDRNOTAVAIL', 'that is not an address of this machine'],
  ['EACCES', "the daemon's user has no permission"],
  ['EPERM', "the daemon's user may not give it that owner"],
  ['ENOENT', 'its directory does not exist'],
]);

/** What `bindEarly` has bound, until `bindSocket` is asked for it. */
const boundEarly = new Map<string, number>();

export const isPrivileged = (address: SocketAddress): boolean => address.kind === 'inet' && address.port < 1024;

export function bindFailure(address: SocketAddress, error: unknown): string {
  return `cannot listen on ${socketKey(address)}: ${REASONS.get(errorCode(error) ?? '') ?? errorMessage(error)}`;
}

export function bindSocket(address: SocketAddress): HeldSocket {
  const path = address.kind === 'unix' ? address.path : undefined;
  if (path !== undefined && lstatSync(path, { throwIfNoEntry: false })?.isSocket() === false) {
    throw new Error('something that is not a socket is at that path');
  }
  const fd = boundEarly.get(socketKey(address)) ?? listenOn(address, { backlog: LARGEST_BACKLOG });
  boundEarly.delete(socketKey(address));
  return new HeldSocket(fd, address, path === undefined ? undefined : new SocketFile(path));
}

/** For a daemon that is about to drop privileges, and could then no longer bind a port below 1024. */
export function bindEarly({ groups }: Config): void {
  const processes = groups.flatMap(({ programs }) => programs.flatMap((program) => program.processes));
  for (const address of processes.flatMap(({ listen }) => listen?.addresses ?? [])) {
    if (!isPrivileged(address) || boundEarly.has(socketKey(address))) continue;
    try {
      boundEarly.set(socketKey(address), listenOn(address, { backlog: LARGEST_BACKLOG }));
    } catch {
      // Programs that are yet to be adopted may have it. If not, their start fails and says why.
    }
  }
}
