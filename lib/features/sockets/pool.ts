import { fstatSync } from 'node:fs';
import { ADDRESS } from '../../formats/settings';
import { currentUid } from '../../os/accounts';
import { SocketFile } from '../../os/socket-file';
import { socketKey, type SocketAddress } from '../../os/sockets';
import type { DaemonResources } from '../../supervisor/supervisor';
import { HeldSocket } from '../support/held-socket';
import { isPrivileged } from './bind';
import type { StoredSocket } from './format';

/** A daemon's sockets, by `socketKey`. In a reload, the old supervisor and the new one share them. */
export class SocketPool {
  readonly sockets = new Map<string, HeldSocket>();
  /** Until a supervisor has run, the sockets are those of programs that a daemon which fails to start leaves alone. */
  hasServed = false;
  #supervisors = 0;

  join(): void {
    this.#supervisors++;
  }

  /** The last supervisor to leave closes them all. */
  leave(): void {
    if (--this.#supervisors > 0) return;
    for (const socket of this.sockets.values()) socket.close({ leaveFile: !this.hasServed });
    this.sockets.clear();
  }

  /** Takes over a socket that an earlier daemon bound. */
  inherit(fd: number, stored: StoredSocket): void {
    const address = ADDRESS.load(stored.address);
    this.sockets.set(socketKey(address), new HeldSocket(fd, address, fileOf(stored)));
  }

  /** Whether it was bound with privileges that the daemon may since have dropped. */
  isIrreplaceable(key: string): boolean {
    const socket = this.sockets.get(key);
    return socket !== undefined && isPrivileged(socket.address) && currentUid() !== 0;
  }

  /** The keys of those that may keep the address from being bound: they have its port, on another interface. */
  rivalsOf(address: SocketAddress): string[] {
    const isRival = (other: SocketAddress) =>
      address.kind === 'inet' && other.kind === 'inet' && other.port === address.port;
    return [...this.sockets].filter(([, socket]) => isRival(socket.address)).map(([key]) => key);
  }
}

export function toStored({ fd, address, file }: HeldSocket): StoredSocket {
  return { address: ADDRESS.store(address), inode: fstatSync(fd).ino, file: file?.identity };
}

export function fileOf({ address, file }: StoredSocket): SocketFile | undefined {
  return address.kind === 'unix' && file !== undefined ? new SocketFile(address.path, file) : undefined;
}

const pools = new WeakMap<DaemonResources, SocketPool>();

export function poolOf(resources: DaemonResources): SocketPool {
  const pool = pools.get(resources) ?? new SocketPool();
  pools.set(resources, pool);
  return pool;
}
