import type { FastCgiGroupSettings } from '../../config/settings';
import { ADDRESS, type StoredAddress } from '../../formats/settings';
import { errorMessage } from '../../os/errors';
import { SocketFile } from '../../os/socket-file';
import { listenOn, setBacklog, socketUrl, type SocketAddress } from '../../os/sockets';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { HeldSocket } from '../support/held-socket';

/** Its part of the hand-over. Released daemons read and write this type. */
type StoredSockets = readonly { readonly groupName: string; readonly fd: number; readonly address: StoredAddress }[];

/** Gives the processes of an [fcgi-program:x] one listening socket, on descriptor 0. */
export class FastCgiSockets implements Feature {
  readonly #sockets = new Map<string, HeldSocket>();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    supervisor.addHooks({
      adjustLaunch: (process, launch) => {
        const group = supervisor.group(process.settings.groupName)?.settings;
        if (group?.kind === 'fastcgi') launch.openStdin = () => ({ fd: this.#lend(group), release: () => undefined });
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
    for (const socket of this.#sockets.values()) socket.stopKeeping();
  }

  #lend({ name, socket: address, backlog }: FastCgiGroupSettings): number {
    const known = this.#sockets.get(name);
    const url = socketUrl(address, 'tcp');
    if (!known) this.#supervisor.log.write('info', `Creating socket ${url}`);
    try {
      // As in Supervisor, since the workers of a daemon that was killed may still listen there.
      const { fd } = known ?? this.#register(name, listenOn(address, { evict: true }), address);
      setBacklog(fd, backlog);
      return fd;
    } catch (error) {
      throw new Error(`Could not create FastCGI socket ${url}: ${errorMessage(error)}`, { cause: error });
    }
  }

  #register(groupName: string, fd: number, address: SocketAddress): HeldSocket {
    const socket = new HeldSocket(fd, address, address.kind === 'unix' ? new SocketFile(address.path) : undefined);
    this.#sockets.set(groupName, socket);
    socket.keep(this.#supervisor, () => this.#supervisor.group(groupName)?.processes ?? []);
    return socket;
  }

  /** While a process is merely between restarts, the socket stays bound and connections wait in its backlog. */
  #closeIfUnused(groupName: string): void {
    const socket = this.#sockets.get(groupName);
    const users = socket && this.#supervisor.group(groupName)?.processes;
    if (!socket || users?.some((process) => process.isStoppable || !process.isDown)) return;
    this.#supervisor.log.write('info', `Closing socket ${socketUrl(socket.address, 'tcp')}`);
    this.#sockets.delete(groupName);
    socket.close();
  }
}

export const attach = (supervisor: Supervisor): FastCgiSockets => new FastCgiSockets(supervisor);
