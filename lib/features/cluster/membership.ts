import { errorMessage } from '../../os/errors';
import { put, type Member } from './coordination/records';
import { LeaseSession, type LeaseSessionParts } from './coordination/lease-session';
import { logUnlessAborted, sleepOrThrow } from './abort';

const RETRY_MILLISECONDS = 500;
const REVOKE_MILLISECONDS = 2000;

export interface MembershipParts extends LeaseSessionParts {
  readonly describeSelf: (session: string) => Member;
  /** Resolves once the session has ended, and nothing depends on its lease any more. */
  readonly participate: (session: LeaseSession, member: Member) => Promise<void>;
}

/** Joins the cluster, and joins again whenever the lease is lost. */
export class Membership {
  readonly #lifetime = new AbortController();
  #session: LeaseSession | undefined;
  /** The lease that was last granted, until it is known to be revoked. */
  #lease: string | undefined;
  #hasJoined = false;
  #warned = false;
  #participating: Promise<void> = Promise.resolve();
  readonly #parts: MembershipParts;

  constructor(parts: MembershipParts) {
    this.#parts = parts;
  }

  start(): void {
    const { store, replica } = this.#parts;
    store.follow((update) => replica.apply(update));
    this.#maintainMembership().catch(logUnlessAborted(this.#parts.log, 'membership'));
  }

  /** Giving the lease back lets others carry on at once. If the store is out of reach, it runs out by itself. */
  async close(): Promise<void> {
    this.#lifetime.abort();
    this.#session?.end('the daemon is stopping');
    const cancel = new AbortController();
    const revoking = this.#participating.then(() => this.#revoke());
    await Promise.race([revoking, sleepOrThrow(REVOKE_MILLISECONDS, cancel.signal)]).catch(
      logUnlessAborted(this.#parts.log, 'giving the lease back', 'debug'),
    );
    cancel.abort();
    this.#parts.store.close();
  }

  async #maintainMembership(): Promise<void> {
    const { log, participate } = this.#parts;
    const { signal } = this.#lifetime;
    for (;;) {
      try {
        await this.#revoke();
        const [session, member] = await this.#join();
        this.#warned = false;
        await (this.#participating = participate(session, member));
      } catch (error) {
        signal.throwIfAborted();
        log.write(this.#warned ? 'debug' : 'warn', `cluster: cannot join yet: ${errorMessage(error)}`);
        this.#warned = true;
      }
      await sleepOrThrow(RETRY_MILLISECONDS, signal);
    }
  }

  async #revoke(): Promise<void> {
    if (this.#lease !== undefined) await this.#parts.store.revoke(this.#lease);
    this.#lease = undefined;
  }

  async #join(): Promise<[LeaseSession, Member]> {
    const { store, replica, clock, strict, describeSelf } = this.#parts;
    const { signal } = this.#lifetime;
    const requestedAt = clock.now();
    const member = describeSelf((this.#lease = await store.grant()));
    const { identifier, session: lease } = member;
    await replica.changes.until(() => replica.revision > 0, signal);
    // Without fencing, a new daemon replaces its predecessor's record, or the processes it inherited would count as
    // lost.
    const previous = replica.tables.members.get(identifier);
    const mayTakeOver = !strict && !previous?.autoFence && !this.#hasJoined;
    const record = put('members', identifier, member, lease);
    const free = mayTakeOver ? replica.unchanged('members', identifier) : { key: record.key, value: undefined };
    const revision = await store.commit([free], [record]);
    if (revision === undefined) throw new Error(`${identifier} is held by an earlier lease, or by another daemon`);
    this.#hasJoined = true;
    signal.throwIfAborted();
    const session = (this.#session = new LeaseSession({ identifier, session: lease }, requestedAt, this.#parts));
    if (previous && mayTakeOver)
      store.revoke(previous.session).catch(logUnlessAborted(this.#parts.log, 'revoking the previous lease', 'debug'));
    await replica.changes.until(() => replica.revision >= revision, session.signal);
    replica.changes.add(() => {
      if (!replica.isCurrentMember(member)) session.onLeaseLost();
    }, session.signal);
    return [session, member];
  }
}
