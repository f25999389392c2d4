import { closeSync } from 'node:fs';
import type { FastCgiGroupSettings } from '../../config/settings';
import { ADDRESS, type StoredAddress } from '../../formats/settings';
import { errorMessage } from '../../os/errors';
import { SocketFile } from '../../os/socket-file';
import { listenOn, socketUrl, type SocketAddress } from '../../os/sockets';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import { SocketKeeper } from '../../supervisor/socket-keeper';
import type { Supervisor } from '../../supervisor/supervisor';

interface BoundSocket {
  fd: number;
  readonly address: SocketAddress;
  keeper?: SocketKeeper;
}

/** Its part of the hand-over. Released daemons read and write this type. */
type StoredSockets = readonly { readonly groupName: string; readonly fd: number; readonly address: StoredAddress }[];

/** Gives the processes of an [fcgi-program:x] one listening socket, on descriptor 0. */
export class FastCgiSockets implements Feature {
  readonly #sockets = new Map<string, BoundSocket>();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    supervisor.addHooks({
      adjustLaunch: (process, launch) => {
        const group = supervisor.group(process.settings.groupName)?.settings;
        if (group?.kind === 'fastcgi')
          launch.openStdin = () => ({ fd: this.#socketOf(group).fd, release: () => undefined });
      },
    });
    supervisor.events.subscribe((event) => {
      if (event.type === 'state') this.#closeIfUnused(event.process.groupName);
      else if (event.type === 'group') this.#closeIfUnused(event.groupName);
    });
  }

  save(keep: KeepDescriptor): StoredSockets {
    return [...this.#sockets].map(([groupName, { fd, address }]) => ({
      groupName,
      fd: keep(fd),
      address: ADDRESS.store(address),
    }));
  }

  restore(saved: StoredSockets): void {
    for (const { groupName, fd, address } of saved) this.inherit(groupName, fd, ADDRESS.load(address));
  }

  /** Takes over a socket that an earlier daemon bound. */
  inherit(groupName: string, fd: number, address: SocketAddress): void {
    this.#register(groupName, fd, address);
  }

  close(): void {
    for (const groupName of this.#sockets.keys()) this.#closeIfUnused(groupName);
    for (const { keeper } of this.#sockets.values()) keeper?.stop();
  }

  #socketOf({ name, socket: address, backlog }: FastCgiGroupSettings): BoundSocket {
    const known = this.#sockets.get(name);
    if (known) return known;
    const url = socketUrl(address, 'tcp');
    this.#supervisor.log.write('info', `Creating socket ${url}`);
    try {
      // As in Supervisor, since the workers of a daemon that was killed may still listen there.
      return this.#register(name, listenOn(address, { backlog, evict: true }), address);
    } catch (error) {
      throw new Error(`Could not create FastCGI socket ${url}: ${errorMessage(error)}`, { cause: error });
    }
  }

  #register(groupName: string, fd: number, address: SocketAddress): BoundSocket {
    const socket: BoundSocket = { fd, address };
    this.#sockets.set(groupName, socket);
    if (address.kind === 'unix') {
      const bindAgain = () => this.#replace(groupName, socket);
      socket.keeper = new SocketKeeper({
        path: address.path,
        file: new SocketFile(address.path),
        bindAgain,
        method: 'poll',
      });
      socket.keeper.keep(this.#supervisor);
    }
    return socket;
  }

  /** Nobody can reach a socket whose file is gone, and a process can be given another only as it starts. */
  #replace(groupName: string, socket: BoundSocket): void {
    const group = this.#supervisor.group(groupName);
    const backlog = group?.settings.kind === 'fastcgi' ? group.settings.backlog : undefined;
    const lost = socket.fd;
    socket.fd = listenOn(socket.address, { backlog });
    closeSync(lost);
    for (const process of this.#supervisor.shuttingDown ? [] : (group?.processes ?? [])) {
      if (!process.isStarted || process.pid === 0) continue;
      this.#supervisor.log.write('info', `restarting ${process.fullName}: its socket was removed`);
      process.restart();
    }
  }

  /** While a process is merely between restarts, the socket stays bound and connections wait in its backlog. */
  #closeIfUnused(groupName: string): void {
    const socket = this.#sockets.get(groupName);
    const users = socket && this.#supervisor.group(groupName)?.processes;
    if (!socket || users?.some((process) => process.isStoppable || !process.isDown)) return;
    this.#supervisor.log.write('info', `Closing socket ${socketUrl(socket.address, 'tcp')}`);
    this.#sockets.delete(groupName);
    socket.keeper?.close();
    closeSync(socket.fd);
  }
}

export const attach = (supervisor: Supervisor): FastCgiSockets => new FastCgiSockets(supervisor);
