import { randomUUID } from 'node:crypto';
import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { currentUid } from '../../os/accounts';
import { tryLock } from '../../os/descriptors';
import { errorMessage } from '../../os/errors';
import { lstatSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, statSync } from '../../os/fs';
import { readProcessStat } from '../../os/procfs';
import { Slot } from './slot';
import type { AdoptableProcess } from './state-file';

const BOOT_FOLDER = /^boot-[\da-f-]{36}-\d+$/;
/** A daemon that has just been killed holds the lock for a moment longer. */
const LOCK_ATTEMPTS = 50;
const LOCK_PAUSE_MILLISECONDS = 20;

export interface StoredSlot {
  readonly slot: Slot;
  readonly stored: AdoptableProcess;
}

/** A reload has two supervisors at once, which share the lock. */
const locks = new Map<string, { fd: number; users: number }>();

/** A container that restarts keeps the kernel's boot id, but has a new PID 1. */
function bootFolder(): string {
  const bootId = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
  return `boot-${bootId}-${readProcessStat(1)?.startTicks ?? 0}`;
}

/** Other users must not write here: the files decide which pids the daemon signals and which logs it opens. */
function makePrivate(path: string, stat: typeof statSync, forbidden: number): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const { uid, mode } = stat(path);
  if (uid !== currentUid()) throw new Error(`${path} belongs to uid ${uid}, and the daemon runs as ${currentUid()}`);
  if (mode & forbidden) throw new Error(`${path} is open to other users: give it mode 0700`);
}

export class StateDirectory {
  readonly #folder: string;
  #locked = false;
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
    this.#folder = join(path, bootFolder());
  }

  get lockDescriptor(): number | undefined {
    return this.#locked ? locks.get(this.#path)?.fd : undefined;
  }

  /** After an upgrade. */
  inheritLock(fd: number): void {
    locks.set(this.#path, { fd, users: 0 });
  }

  /** Takes the lock, and gives what another daemon left. Changes nothing if any of that is unusable. */
  async open(): Promise<StoredSlot[]> {
    const known = locks.get(this.#path);
    const lock = known ?? { fd: await this.#lock(), users: 0 };
    locks.set(this.#path, lock);
    lock.users++;
    this.#locked = true;
    return known ? [] : this.#load();
  }

  newSlot(): Slot {
    return new Slot(join(this.#folder, randomUUID()));
  }

  close(): void {
    const lock = this.#locked ? locks.get(this.#path) : undefined;
    this.#locked = false;
    if (!lock || --lock.users > 0) return;
    locks.delete(this.#path);
    closeSync(lock.fd);
  }

  async #lock(): Promise<number> {
    makePrivate(this.#path, statSync, 0o022);
    const fd = openSync(this.#path, 'r');
    for (let attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
      if (tryLock(fd)) return fd;
      await sleep(LOCK_PAUSE_MILLISECONDS);
    }
    closeSync(fd);
    throw new Error('another supervisord is using it');
  }

  #load(): StoredSlot[] {
    makePrivate(this.#folder, lstatSync, 0o077);
    const found = readdirSync(this.#folder)
      .filter((name) => name.endsWith('.state'))
      .map((name) => readSlot(new Slot(join(this.#folder, name.replace(/\.state$/, '')))));
    for (const name of readdirSync(this.#path).filter((each) => BOOT_FOLDER.test(each))) {
      if (join(this.#path, name) !== this.#folder) rmSync(join(this.#path, name), { recursive: true });
    }
    return found;
  }
}

function readSlot(slot: Slot): StoredSlot {
  try {
    return { slot, stored: slot.read() };
  } catch (error) {
    const advice = 'If you remove it, first stop the program that it stands for, or that will run twice.';
    throw new Error(`cannot read ${slot.path('state')}: ${errorMessage(error)}\n  ${advice}`, { cause: error });
  }
}
