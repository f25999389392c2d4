import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Credentials, ServerSettings } from '../../lib/config/settings';
import { systemClock } from '../../lib/os/clock';

export type Role = 'full' | 'readonly';

const FREE_GUESSES = 3;
const FIRST_DELAY_MILLISECONDS = 125;
const LONGEST_DELAY_MILLISECONDS = 1000;
const FORGET_AFTER_MILLISECONDS = 60_000;
const MAX_REMEMBERED_PEERS = 4096;

const digest = (algorithm: string, data: Buffer | string) => createHash(algorithm).update(data).digest();

/** Digests all have the same length, so the time taken reveals neither the content nor the length. */
const same = (a: Buffer | string, b: Buffer | string) => timingSafeEqual(digest('sha256', a), digest('sha256', b));

function matches(stored: Credentials | undefined, username: Buffer, password: Buffer): boolean {
  if (!stored) return false;
  const rightUser = same(stored.username, username);
  const rightPassword = stored.password.startsWith('{SHA}')
    ? same(stored.password.slice('{SHA}'.length), digest('sha1', password).toString('hex'))
    : same(stored.password, password);
  return rightUser && rightPassword;
}

/** Checks Basic credentials for one server, and slows down a peer that keeps guessing. */
export class Authenticator {
  readonly #failures = new Map<string, { count: number; lastAt: number }>();
  readonly #proven = new WeakSet<Socket>();
  readonly #server: ServerSettings;

  constructor(server: ServerSettings) {
    this.#server = server;
  }

  identify({ headers: { authorization }, socket }: IncomingMessage): Role | undefined | Promise<Role | undefined> {
    if (authorization === undefined) return undefined;
    const peer = socket.remoteAddress ?? '';
    const check = () => this.#check(authorization, socket, peer);
    // The delay comes before the check. If only failures were delayed, a guesser could stop waiting for them.
    const delay = this.#proven.has(socket) ? 0 : this.#delayFor(peer);
    return delay === 0 ? check() : sleep(delay).then(check);
  }

  #check(authorization: string, socket: Socket, peer: string): Role | undefined {
    const pair = Buffer.from(/^basic +(\S+)/i.exec(authorization)?.[1] ?? '', 'base64');
    const colon = pair.indexOf(':');
    const [username, password] = [pair.subarray(0, colon), pair.subarray(colon + 1)];
    const isFull = matches(this.#server.credentials, username, password);
    const isReadonly = matches(this.#server.readonlyCredentials, username, password);
    if (colon >= 0 && (isFull || isReadonly)) {
      this.#proven.add(socket);
      return isFull ? 'full' : 'readonly';
    }
    const count = this.#recentFailures(peer) + 1;
    this.#failures.delete(peer);
    this.#failures.set(peer, { count, lastAt: systemClock.now() });
    const [oldest] = this.#failures.keys();
    if (oldest !== undefined && this.#failures.size > MAX_REMEMBERED_PEERS) this.#failures.delete(oldest);
    return undefined;
  }

  #recentFailures(peer: string): number {
    const failures = this.#failures.get(peer);
    return failures && systemClock.now() - failures.lastAt < FORGET_AFTER_MILLISECONDS ? failures.count : 0;
  }

  #delayFor(peer: string): number {
    const excess = this.#recentFailures(peer) - FREE_GUESSES;
    return excess < 0 ? 0 : Math.min(FIRST_DELAY_MILLISECONDS * 2 ** excess, LONGEST_DELAY_MILLISECONDS);
  }
}
