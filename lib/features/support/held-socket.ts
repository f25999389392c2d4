import { closeSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { changesOf } from '../../changes/changes';
import type { SocketFile } from '../../os/socket-file';
import { listenOn, setSocketAccess, type SocketAddress } from '../../os/sockets';
import type { ManagedProcess } from '../../process/managed-process';
import { SocketKeeper } from '../../supervisor/socket-keeper';
import type { Supervisor } from '../../supervisor/supervisor';

/** A listening socket that the daemon holds for its programs, and never accepts from. */
export class HeldSocket {
  #fd: number;
  #address: SocketAddress;
  #restartUsers: (() => void) | undefined;
  readonly #keeper: SocketKeeper | undefined;

  /** `file` is that of a unix socket, unless it is lost. */
  constructor(fd: number, address: SocketAddress, file: SocketFile | undefined) {
    this.#fd = fd;
    this.#address = address;
    if (address.kind !== 'unix') return;
    this.#keeper = new SocketKeeper({ path: address.path, file, bindAgain: () => this.#replace(), method: 'poll' });
  }

  get fd(): number {
    return this.#fd;
  }

  get address(): SocketAddress {
    return this.#address;
  }

  get file(): SocketFile | undefined {
    return this.#keeper?.file;
  }

  /** Brings its file back whenever that is removed, and then restarts the processes that have the old socket. */
  keep(supervisor: Supervisor, users: () => Iterable<ManagedProcess>): void {
    this.#restartUsers = () => {
      for (const process of [...users()]) {
        if (!process.isStarted || process.pid === 0) continue;
        changesOf(supervisor).restart(process, 'its socket was removed', 'info');
      }
    };
    this.#keeper?.keep(supervisor);
  }

  /** Sees to it now that its file is there, with the owner and mode of this address. */
  refreshFile(address: SocketAddress): void {
    if (address.kind !== 'unix') return;
    if (!this.#keeper?.isInPlace) this.#keeper?.check();
    if (!this.#keeper?.isInPlace) throw new Error('its file is gone, and cannot be made again');
    if (!isDeepStrictEqual(address, this.#address)) setSocketAccess(address);
    this.#address = address;
  }

  /** Undoes `keep`, and leaves the socket open. */
  stopKeeping(): void {
    this.#restartUsers = undefined;
    this.#keeper?.stop();
  }

  close({ leaveFile = false } = {}): void {
    if (leaveFile) this.#keeper?.stop();
    else this.#keeper?.close();
    closeSync(this.#fd);
  }

  /** Nobody can reach a socket whose file is gone, and a process can be given another only as it starts. */
  #replace(): void {
    const lost = this.#fd;
    this.#fd = listenOn(this.#address);
    closeSync(lost);
    this.#restartUsers?.();
  }
}
