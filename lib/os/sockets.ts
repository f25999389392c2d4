import { closeSync } from 'node:fs';
import { resolve } from 'node:path';
import { checked, ERRNO, SystemError } from './errors';
import { chmodSync, chownSync, lstatSync, rmSync } from './fs';
import { cString, native } from './native';

export interface UnixAddress {
  readonly kind: 'unix';
  readonly path: string;
  readonly mode: number;
  /** -1 leaves that id as it is. */
  readonly owner?: { readonly uid: number; readonly gid: number };
}

export interface InetAddress {
  readonly kind: 'inet';
  /** Empty for every IPv4 interface. An IPv6 address has no brackets. */
  readonly host: string;
  readonly port: number;
}

export type SocketAddress = UnixAddress | InetAddress;

export const LONGEST_SOCKET_PATH = 107;

export const isLoopback = ({ host }: InetAddress): boolean => /^(localhost|127\.[\d.]+|::1)$/.test(host);

export function socketUrl(address: SocketAddress, scheme: string): string {
  if (address.kind === 'unix') return `unix://${address.path}`;
  const host = address.host.includes(':') ? `[${address.host}]` : address.host || 'localhost';
  return `${scheme}://${host}:${address.port}`;
}

/** A listening socket as a bare descriptor. Throws a SystemError: EADDRINUSE if another program has the address. */
export function listenOn(address: SocketAddress, backlog?: number): number {
  const fd = address.kind === 'unix' ? bindUnix(address.path) : bindInet(address);
  try {
    if (address.kind === 'unix') setSocketAccess(address);
    checked(native().listen(fd, backlog), 'listen');
    return fd;
  } catch (error) {
    closeSync(fd);
    if (address.kind === 'unix') rmSync(address.path, { force: true });
    throw error;
  }
}

/** The owner first, so that the mode never applies to the wrong group. */
export function setSocketAccess({ path, mode, owner }: UnixAddress): void {
  if (owner) chownSync(path, owner.uid, owner.gid);
  chmodSync(path, mode);
}

/** Returns a function that removes the socket's file, unless someone else has bound that path since. */
export function socketFileRemover(path: string): () => void {
  const absolute = resolve(path);
  const inode = () => lstatSync(absolute, { throwIfNoEntry: false })?.ino;
  const ours = inode();
  return () => {
    try {
      if (inode() === ours) rmSync(absolute, { force: true });
    } catch {
      // After dropping privileges we may not be allowed to. The next start sees that it is stale.
    }
  };
}

/** A non-blocking descriptor, or a negated errno. `@name` is an abstract address. */
export function connectDatagrams(path: string): number {
  return native().connectUnix(cString(path), 1);
}

/** A non-blocking descriptor, or a negated errno. */
export function connectStream(path: string): number {
  return native().connectUnix(cString(path), 0);
}

function bindInet({ host, port }: InetAddress): number {
  const result = native().bindInet(host ? cString(host) : undefined, cString(String(port)), host.includes(':') ? 1 : 0);
  return checked(result, 'bind');
}

function bindUnix(path: string): number {
  const result = native().bindUnix(cString(path));
  if (result !== -ERRNO.EADDRINUSE) return checked(result, 'bind');
  const probe = native().connectUnix(cString(path), 0);
  if (probe >= 0) closeSync(probe);
  if (probe !== -ERRNO.ECONNREFUSED) throw new SystemError(ERRNO.EADDRINUSE, 'bind');
  // Nobody listens, so it is left over. An empty file is a common placeholder; anything else is somebody's data.
  const found = lstatSync(path);
  if (!found.isSocket() && found.size > 0) throw new SystemError(ERRNO.ENOTSOCK, 'bind');
  rmSync(path);
  return checked(native().bindUnix(cString(path)), 'bind');
}
