import type { Logger } from '../logs/logger';
import { errorMessage } from '../os/errors';
import { put, type Member } from './shared/records';
import { Session, type SessionParts } from './shared/session';
import { pause } from './waiting';

const RETRY_MILLISECONDS = 500;
const FAREWELL_MILLISECONDS = 2000;

export interface MembershipParts extends SessionParts {
  readonly log: Logger;
  readonly introduce: (session: string) => Member;
  /** Resolves once the session has ended, and nothing depends on its lease any more. */
  readonly takePart: (session: Session, member: Member) => Promise<void>;
}

/** Takes this instance's seat, and takes it again whenever it is lost. */
export class Membership {
  readonly #life = new AbortController();
  #session: Session | undefined;
  /** The lease that was last granted, until it is known to be revoked. */
  #lease: string | undefined;
  #hasJoined = false;
  #complained = false;
  #taking: Promise<void> = Promise.resolve();

  constructor(private readonly parts: MembershipParts) {}

  start(): void {
    const { store, replica } = this.parts;
    store.follow((update) => replica.apply(update));
    this.#keepSeat().catch(() => undefined);
  }

  /** Giving the lease back lets others carry on at once. If the store is out of reach, it runs out by itself. */
  async close(): Promise<void> {
    this.#life.abort();
    this.#session?.end('the daemon is stopping');
    const cancel = new AbortController();
    const farewell = this.#taking.then(() => this.#revoke());
    await Promise.race([farewell, pause(FAREWELL_MILLISECONDS, cancel.signal)]).catch(() => undefined);
    cancel.abort();
    this.parts.store.close();
  }

  async #keepSeat(): Promise<void> {
    const { log, takePart } = this.parts;
    const { signal } = this.#life;
    for (;;) {
      try {
        await this.#revoke();
        const [session, member] = await this.#join();
        this.#complained = false;
        await (this.#taking = takePart(session, member));
      } catch (error) {
        signal.throwIfAborted();
        log.write(this.#complained ? 'debug' : 'warn', `cluster: cannot join yet: ${errorMessage(error)}`);
        this.#complained = true;
      }
      await pause(RETRY_MILLISECONDS, signal);
    }
  }

  async #revoke(): Promise<void> {
    if (this.#lease !== undefined) await this.parts.store.revoke(this.#lease);
    this.#lease = undefined;
  }

  async #join(): Promise<[Session, Member]> {
    const { store, replica, clock, strict, introduce } = this.parts;
    const { signal } = this.#life;
    const requestedAt = clock.now();
    const member = introduce((this.#lease = await store.grant()));
    const { identifier, session: lease } = member;
    await replica.changes.until(() => replica.revision > 0, signal);
    // Without fencing, a new daemon takes over from the one before, so that what it has inherited is not thought lost.
    const previous = replica.tables.members.get(identifier);
    const mayTakeOver = !strict && !previous?.autoFence && !this.#hasJoined;
    const seat = put('members', identifier, member, lease);
    const free = mayTakeOver ? replica.unchanged('members', identifier) : { key: seat.key, value: undefined };
    const revision = await store.commit([free], [seat]);
    if (revision === undefined) throw new Error(`${identifier} is held by an earlier lease, or by another daemon`);
    this.#hasJoined = true;
    signal.throwIfAborted();
    const session = (this.#session = new Session({ identifier, session: lease }, requestedAt, this.parts));
    if (previous && mayTakeOver) store.revoke(previous.session).catch(() => undefined);
    await replica.changes.until(() => replica.revision >= revision, session.signal);
    replica.changes.add(() => {
      if (!replica.isSeated(member)) session.forfeit();
    }, session.signal);
    return [session, member];
  }
}
