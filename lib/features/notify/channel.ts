import { randomUUID } from 'node:crypto';
import { closeSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { sameShape } from '../../formats/codec';
import type { Logger } from '../../logs/logger';
import { currentUid } from '../../os/accounts';
import type { Cancel } from '../../os/clock';
import { bindDatagrams, receiveDatagram, type Sender } from '../../os/datagrams';
import { errorCode, errorMessage } from '../../os/errors';
import { watchDescriptor } from '../../os/poller';
import type { ManagedProcess } from '../../process/managed-process';
import type { KeepDescriptor } from '../../process/saved';
import type { StoredChannel, StoredReport } from './format';
import { parseMessage, type Message, type Report } from './message';
import { belongsTo } from './sender';

const REPORT = sameShape<Report, StoredReport>();
/** So that a flood cannot hold up the daemon. */
const MESSAGES_PER_TURN = 16;
/** More than the kernel queues with any usual net.unix.max_dgram_qlen. */
const MOST_WAITING = 1024;

/** It is abstract, so that every user can reach it and there is no file for anyone to remove. */
const addressFor = (id: string) => `@supervisord-ts/notify/${id}`;

/** Also for a process whose exit has not been judged yet. */
const pidOf = ({ record: { phase } }: ManagedProcess) => ('pid' in phase ? phase.pid : 0);

/** The socket at which one process notifies the daemon, and what its current run has said there. */
export class NotifyChannel {
  #socket: { readonly fd: number; readonly address: string; readonly unwatch: Cancel } | undefined;
  #pid: number;
  #report: Report;
  #hasWarned = false;
  /** Set while the last message was a ping. */
  #pingingUid: number | undefined;
  readonly #listeners = new Set<(message: Message) => void>();
  readonly #process: ManagedProcess;
  readonly #log: Logger;

  constructor(process: ManagedProcess, log: Logger, saved: StoredChannel | undefined) {
    this.#process = process;
    this.#log = log;
    this.#pid = pidOf(process);
    const stored = saved?.report ?? (process.child.lasting?.note as StoredReport | undefined);
    this.#report = stored && this.#pid !== 0 ? REPORT.load(stored) : {};
    if (saved?.socket) this.#watch(saved.socket.fd, saved.socket.address);
    this.showStatus();
  }

  get report(): Report {
    return this.#report;
  }

  /** Undefined until it is open. */
  get address(): string | undefined {
    return this.#socket?.address;
  }

  open(): void {
    if (this.#socket) return;
    const bind = (address: string) => this.#watch(bindDatagrams(address), address);
    try {
      try {
        // A daemon that adopts the process has to come up with the same address.
        bind(addressFor(this.#process.child.lasting?.id ?? randomUUID()));
      } catch (error) {
        if (errorCode(error) !== 'EADDRINUSE') throw error;
        this.#log.write('warn', `another program has taken the notification socket of ${this.#process.fullName}`);
        bind(addressFor(randomUUID()));
      }
    } catch (error) {
      throw new Error(`cannot make a socket for notifications: ${errorMessage(error)}`, { cause: error });
    }
  }

  /** `report` includes a message by the time the listener gets it. */
  listen(listener: (message: Message) => void): Cancel {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Reads what is waiting, before its absence is held against the process. */
  catchUp(): void {
    this.#read(MOST_WAITING);
  }

  /** For each change of the process's record. */
  followRun(): void {
    const hadStatus = this.#report.status !== undefined;
    if (pidOf(this.#process) !== this.#pid) {
      this.#pid = pidOf(this.#process);
      this.#report = {};
      this.#hasWarned = false;
      if (hadStatus) this.#process.statusNote = '';
    }
    this.showStatus();
  }

  showStatus(): void {
    if (this.#report.status !== undefined) this.#process.statusNote = this.#report.status;
  }

  save(keep: KeepDescriptor): StoredChannel {
    const socket = this.#socket && { fd: keep(this.#socket.fd), address: this.#socket.address };
    return { socket, report: REPORT.store(this.#report) };
  }

  close(): void {
    this.#socket?.unwatch();
    if (this.#socket) closeSync(this.#socket.fd);
    this.#socket = undefined;
  }

  #watch(fd: number, address: string): void {
    this.#socket = { fd, address, unwatch: watchDescriptor(fd, 'readable', () => this.#read(MESSAGES_PER_TURN)) };
  }

  /** Each sender is traced before the next read, which may be of the BARRIER=1 that it waits for before it exits. */
  #read(most: number): void {
    for (let count = 0; count < most; count++) {
      const datagram = this.#socket && receiveDatagram(this.#socket.fd);
      if (!datagram) return;
      const { text, sender } = datagram;
      if (this.#pid === 0) continue;
      const program = { pid: this.#pid, uid: this.#process.settings.user?.uid ?? currentUid() };
      if (text === 'BARRIER=1') this.#onBarrier(sender);
      else if (!belongsTo(sender, program)) this.#ignore(`pid ${sender.pid} is not part of it, or has already ended`);
      else if (text === undefined) this.#ignore('it is too long');
      else this.#take(parseMessage(text), sender);
    }
  }

  #ignore(reason: string): void {
    if (!this.#hasWarned) this.#log.write('warn', `ignoring a notification for ${this.#process.fullName}: ${reason}`);
    this.#hasWarned = true;
  }

  /** Reading it has answered it, so its sender may have exited and cannot be traced. */
  #onBarrier(sender: Sender): void {
    // The sender of a ping could send no other while it waited for this, however long we took.
    if (sender.uid === this.#pingingUid) this.#take(parseMessage('WATCHDOG=1'), sender);
    this.#pingingUid = undefined;
  }

  #take(message: Message, sender: Sender): void {
    this.#pingingUid = message.isAlive ? sender.uid : undefined;
    const report = { ...this.#report, ...message.report };
    if ((message.extension ?? 0) > (report.longestExtension ?? 0)) report.longestExtension = message.extension;
    if (!isDeepStrictEqual(report, this.#report)) {
      this.#report = report;
      this.#process.child.lasting?.setNote(REPORT.store(report));
      this.showStatus();
    }
    for (const listener of [...this.#listeners]) listener(message);
  }
}
