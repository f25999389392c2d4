import { closeSync } from 'node:fs';
import { fromBytes } from './bytes';
import { checked, ERRNO, SystemError } from './errors';
import { chmodSync, chownSync, lstatSync, readFileSync, rmSync, unlinkSync } from './fs';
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

/** Equal for addresses that `listenOn` binds alike. It is also how messages name a program's socket. */
export function socketKey(address: SocketAddress): string {
  if (address.kind === 'unix') return socketUrl(address, 'unix');
  const host = address.host === 'localhost' ? '127.0.0.1' : address.host || '0.0.0.0';
  return socketUrl({ ...address, host }, 'tcp');
}

export interface ListenOptions {
  readonly backlog?: number;
  /** Whether a unix socket's path is taken over even while something listens there. */
  readonly evict?: boolean;
  /** Called before a leftover at that path is removed. */
  readonly onStale?: (path: string) => void;
}

/** A listening socket as a bare descriptor. Throws a SystemError: EADDRINUSE if another program has the address. */
export function listenOn(address: SocketAddress, options: ListenOptions = {}): number {
  const fd = address.kind === 'unix' ? bindUnix(address.path, options) : bindInet(address);
  try {
    if (address.kind === 'unix') setSocketAccess(address);
    setBacklog(fd, options.backlog);
    return fd;
  } catch (error) {
    closeSync(fd);
    if (address.kind === 'unix') rmSync(address.path, { force: true });
    throw error;
  }
}

/** Also makes a TCP socket listen again after a `shutdown`. */
export function setBacklog(fd: number, backlog: number | undefined): void {
  checked(native().listen(fd, backlog), 'listen');
}

/** The owner first, so that the mode never applies to the wrong group. */
export function setSocketAccess({ path, mode, owner }: UnixAddress): void {
  if (owner) chownSync(path, owner.uid, owner.gid);
  chmodSync(path, mode);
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

/** The pid of whoever listens at the path, or a negated errno. It is 0 for a process that we cannot see. */
export function listenerAt(path: string): number {
  const fd = connectStream(path);
  if (fd < 0) return fd;
  const pid = native().peerPid(fd);
  closeSync(fd);
  return pid;
}

/** Supervisor binds PATH.PID, and then links that to PATH. */
function isListedAsBound(path: string): boolean {
  try {
    const names = fromBytes(readFileSync('/proc/net/unix')).match(/(?<=\d )\/.*/g) ?? [];
    return names.some((name) => name === path || name.replace(/\.\d+$/, '') === path);
  } catch {
    return false;
  }
}

function isInUse(path: string): boolean {
  const result = listenerAt(path);
  // We may not connect to another user's socket, which says nothing about whether its daemon is alive.
  if (result === -ERRNO.EACCES) return lstatSync(path).isSocket() && isListedAsBound(path);
  if ([ERRNO.ECONNREFUSED, ERRNO.ENOENT, ERRNO.ELOOP, ERRNO.ENOTDIR].includes(-result)) return false;
  // Its backlog is full, or it is for datagrams.
  if (result >= 0 || [ERRNO.EAGAIN, ERRNO.EPROTOTYPE].includes(-result)) return true;
  throw new SystemError(-result, 'connect');
}

/** As in Supervisor, whatever is at the path and does not listen is left over, a regular file too. */
function bindUnix(path: string, { evict, onStale }: ListenOptions): number {
  const result = native().bindUnix(cString(path));
  if (result !== -ERRNO.EADDRINUSE || (!evict && isInUse(path))) return checked(result, 'bind');
  onStale?.(path);
  unlinkSync(path);
  return checked(native().bindUnix(cString(path)), 'bind');
}
