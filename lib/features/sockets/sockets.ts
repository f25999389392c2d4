// listen: sockets that the daemon holds, and passes as sd_listen_fds(3) describes.
import { changesOf } from '../../changes/changes';
import type { Change } from '../../changes/queue';
import type { Config, ProcessSettings } from '../../config/settings';
import { ADDRESS } from '../../formats/settings';
import { setBlocking } from '../../os/descriptors';
import { errorCode } from '../../os/errors';
import { setBacklog, socketKey, type SocketAddress } from '../../os/sockets';
import type { Launch } from '../../process/launch';
import type { ManagedProcess } from '../../process/managed-process';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { whilePresent } from '../support/each-process';
import type { HeldSocket } from '../support/held-socket';
import { bindFailure, bindSocket, LARGEST_BACKLOG } from './bind';
import type { StoredSocket, StoredSockets } from './format';
import { fileOf, poolOf, toStored, type SocketPool } from './pool';

const addressesOf = ({ listen }: ProcessSettings) => listen?.addresses ?? [];

/** A socket is bound once a process names it, and closed once neither a process nor the config last read does. */
export class Sockets implements Feature {
  /** The processes that name each address, by its `socketKey`. */
  readonly #users = new Map<string, Set<ManagedProcess>>();
  /** Those that are held and have no user, with the settings of the last. */
  readonly #unused = new Map<string, ProcessSettings | undefined>();
  /** Bound by an apply that is under way. Its rollback closes them, although the config names them. */
  readonly #provisional = new Set<string>();
  /** Bound for a reload that may yet be refused. */
  readonly #reserved: string[] = [];
  #isRunning = false;
  /** After an upgrade, the config is at first made from the groups in use. */
  #awaitsConfig = false;
  #isSweepDue = false;
  readonly #sweepAgain = () => this.#sweep();
  readonly #pool: SocketPool;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.#pool = poolOf(supervisor.resources);
    this.#pool.join();
    supervisor.addHooks({ adjustLaunch: (process, launch) => this.#adjustLaunch(process, launch) });
    whilePresent(
      supervisor,
      (settings) => settings.listen,
      (process, { addresses }) => {
        for (const address of addresses) this.#addUser(address, process);
        return () => addresses.forEach((address) => this.#removeUser(socketKey(address), process));
      },
    );
    supervisor.events.subscribe((event) => {
      if (event.type === 'supervisor' && event.change === 'RUNNING') this.#begin();
      else if (event.type === 'group' && event.change === 'REMOVED') this.#sweep();
    });
  }

  prepare(config: Config): void {
    // A reread has brought the first `listen`, so the supervisor has been running for some time.
    if (!this.#isRunning && config !== this.#supervisor.config) this.#begin();
  }

  reserve(): void {
    for (const settings of this.#configured()) {
      for (const address of addressesOf(settings)) this.#reserve(address, settings);
    }
  }

  accepted(): void {
    if (!this.#isRunning) return;
    this.#awaitsConfig = false;
    this.#sweep();
  }

  save(keep: KeepDescriptor): StoredSockets {
    const saved = [...this.#pool.sockets.values()].map((socket) => ({ ...toStored(socket), fd: keep(socket.fd) }));
    return saved.length > 0 ? saved : undefined;
  }

  restore(saved: StoredSockets): void {
    this.#awaitsConfig = true;
    for (const socket of saved ?? []) this.#pool.inherit(socket.fd, socket);
  }

  /** What a later daemon needs to find the sockets of a process that it adopts. */
  describe(settings: ProcessSettings): StoredSocket[] {
    return addressesOf(settings).flatMap((address) => {
      const socket = this.#pool.sockets.get(socketKey(address));
      return socket ? toStored(socket) : [];
    });
  }

  /** Takes over a socket that a program of an earlier daemon still has, unless its file has gone meanwhile. */
  adopt(stored: StoredSocket, copyFromProgram: () => number | undefined): void {
    if (this.#pool.sockets.has(socketKey(ADDRESS.load(stored.address)))) return;
    const fd = stored.address.kind !== 'unix' || fileOf(stored)?.isInPlace ? copyFromProgram() : undefined;
    if (fd !== undefined) this.#pool.inherit(fd, stored);
  }

  /** Whether we have all the sockets of a process, and they are the ones that an earlier daemon described. */
  holds(settings: ProcessSettings, stored: readonly StoredSocket[] = []): boolean {
    const held = this.describe(settings);
    return held.length === addressesOf(settings).length && held.every(({ inode }, at) => inode === stored[at]?.inode);
  }

  close(): void {
    if (this.#isRunning) for (const socket of this.#pool.sockets.values()) socket.stopKeeping();
    else for (const key of this.#reserved) this.#discard(key);
    this.#isRunning = false;
    this.#pool.leave();
  }

  #reserve(address: SocketAddress, { programName }: ProcessSettings): void {
    const key = socketKey(address);
    if (this.#pool.sockets.has(key)) return;
    try {
      this.#pool.sockets.set(key, bindSocket(address));
      this.#reserved.push(key);
    } catch (error) {
      // The port will be free once we let go of it, and a pre_start_hook may make the directory.
      const rivals = this.#pool.rivalsOf(address).filter((rival) => !this.#reserved.includes(rival));
      if (errorCode(error) === 'ENOENT' || (errorCode(error) === 'EADDRINUSE' && rivals.length > 0)) return;
      throw new Error(`program ${programName} ${bindFailure(address, error)}`, { cause: error });
    }
  }

  #begin(): void {
    this.#isRunning = this.#pool.hasServed = true;
    for (const [key, socket] of this.#pool.sockets) {
      this.#keep(key, socket);
      if (!this.#users.has(key)) this.#unused.set(key, undefined);
    }
    this.#sweep();
    for (const process of this.#supervisor.processes) {
      for (const address of addressesOf(process.settings)) this.#tryToHold(address, process);
    }
  }

  #addUser(address: SocketAddress, process: ManagedProcess): void {
    const key = socketKey(address);
    this.#users.set(key, (this.#users.get(key) ?? new Set()).add(process));
    this.#unused.delete(key);
    if (this.#isRunning) this.#tryToHold(address, process);
  }

  #removeUser(key: string, process: ManagedProcess): void {
    const users = this.#users.get(key);
    if (!users?.delete(process) || users.size > 0) return;
    this.#users.delete(key);
    if (this.#pool.sockets.has(key)) this.#unused.set(key, process.settings);
    // Not at once, since the process may be about to be replaced.
    if (!this.#isSweepDue) queueMicrotask(this.#sweepAgain);
    this.#isSweepDue = true;
  }

  #sweep(): void {
    this.#isSweepDue = false;
    const supervisor = this.#supervisor;
    if (this.#unused.size === 0 || !this.#isRunning || this.#awaitsConfig || supervisor.shuttingDown) return;
    const configured = this.#configured();
    const named = new Set(configured.flatMap(addressesOf).map(socketKey));
    // A program that has given up `listen` may be about to bind the address itself.
    const listening = new Set(configured.map(({ programName }) => programName));
    for (const [key, user] of this.#unused) {
      if (this.#provisional.has(key)) this.#release(key);
      else if (!named.has(key)) {
        const isWorthKeeping = user && (listening.has(user.programName) || this.#pool.isIrreplaceable(key));
        const mayRollBack = isWorthKeeping && this.#rolloutOf(user);
        if (mayRollBack) mayRollBack.onEnded.add(this.#sweepAgain);
        else this.#release(key);
      }
    }
  }

  #rolloutOf(settings: ProcessSettings): Change | undefined {
    return [...changesOf(this.#supervisor).queue.changes].find((each) => each.awaitsStarts && each.covers(settings));
  }

  /** The processes with `listen` that the config last read would have. */
  #configured(): ProcessSettings[] {
    const supervisor = this.#supervisor;
    return supervisor.config.groups
      .flatMap((group) => group.programs.flatMap((program) => supervisor.processesOf(group, program)))
      .filter(({ listen }) => listen);
  }

  #release(key: string): void {
    this.#supervisor.log.write('info', `no longer listening on ${key}`);
    this.#discard(key);
  }

  #discard(key: string): void {
    this.#pool.sockets.get(key)?.close();
    this.#pool.sockets.delete(key);
    this.#unused.delete(key);
    this.#provisional.delete(key);
  }

  #keep(key: string, socket: HeldSocket): void {
    socket.keep(this.#supervisor, () => this.#users.get(key) ?? []);
  }

  #tryToHold(address: SocketAddress, { settings }: ManagedProcess): void {
    try {
      this.#hold(address, settings);
    } catch {
      // Each start tries again, and fails with the reason.
    }
  }

  #hold(address: SocketAddress, user: ProcessSettings): HeldSocket {
    const key = socketKey(address);
    const known = this.#pool.sockets.get(key);
    if (known) return known;
    const socket = this.#bind(address);
    this.#pool.sockets.set(key, socket);
    this.#keep(key, socket);
    this.#supervisor.log.write('info', `listening on ${key}`);
    const rollout = this.#rolloutOf(user);
    if (rollout) this.#provisional.add(key);
    rollout?.onEnded.add(() => {
      if (this.#isSweepDue) this.#sweep();
      this.#provisional.delete(key);
    });
    return socket;
  }

  #bind(address: SocketAddress): HeldSocket {
    try {
      return bindSocket(address);
    } catch (error) {
      const idle = this.#pool.rivalsOf(address).filter((key) => this.#unused.has(key));
      if (errorCode(error) !== 'EADDRINUSE' || idle.length === 0) throw error;
      for (const key of idle) this.#release(key);
      return bindSocket(address);
    }
  }

  #adjustLaunch({ settings }: ManagedProcess, launch: Launch): void {
    const { listen, programName } = settings;
    if (!listen || launch.forHelper) return;
    launch.environment.set('LISTEN_FDS', String(listen.addresses.length));
    launch.environment.set('LISTEN_FDNAMES', listen.addresses.map(() => programName).join(':'));
    launch.pidVariables.push('LISTEN_PID');
    launch.openSockets = () => listen.addresses.map((address) => this.#lend(address, settings));
  }

  #lend(address: SocketAddress, user: ProcessSettings): number {
    try {
      const socket = this.#hold(address, user);
      socket.refreshFile(address);
      setBacklog(socket.fd, Math.min(user.listen?.backlog ?? Infinity, LARGEST_BACKLOG));
      // All that have the socket share its mode, and an event loop would hang in a socket that began to block.
      if (!this.#isInUse(socketKey(address))) setBlocking(socket.fd);
      return socket.fd;
    } catch (error) {
      throw new Error(bindFailure(address, error), { cause: error });
    }
  }

  #isInUse(key: string): boolean {
    for (const { pid } of this.#users.get(key) ?? []) if (pid !== 0) return true;
    return false;
  }
}

export const attach = (supervisor: Supervisor): Sockets => new Sockets(supervisor);
