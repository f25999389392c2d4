import { randomUUID } from 'node:crypto';
import type { Logger } from '../../../logs/logger';
import { after } from '../../../os/clock';
import { errorMessage } from '../../../os/errors';
import { SIGKILL } from '../../../os/signals';
import { StartRefused } from '../../../process/hooks';
import type { Launch } from '../../../process/launch';
import type { ManagedProcess } from '../../../process/managed-process';
import type { Supervisor } from '../../../supervisor/supervisor';
import { unlessAborted } from '../../support/abortable';
import { put, remove } from '../coordination/records';
import type { Replica } from '../coordination/replica';
import type { LeaseSession } from '../coordination/lease-session';
import { childController, logUnlessAborted } from '../abort';
import { Emitter } from '../emitter';

const DISCONNECTED = 'auto_fence is set, and this instance is out of touch with etcd';

interface Claim {
  /** Tells this claim from the one before, so that a release that lands late cannot take it away. */
  readonly id: string;
  readonly process: ManagedProcess;
  held: boolean;
}

/** It has a child, or will have one without being asked. */
export function isActive(process: ManagedProcess): boolean {
  return process.isStoppable || !process.isDown || process.pid !== 0;
}

/** auto_fence: a managed process is spawned only while this instance owns it, and ends before that can lapse. */
export class Fence {
  /** Stopped by the fence, and not started since. */
  readonly evicted = new WeakSet<ManagedProcess>();
  readonly #claims = new Map<string, Claim>();
  readonly #changes = new Emitter();
  #session: LeaseSession | undefined;
  readonly #supervisor: Supervisor;
  readonly #replica: Replica;
  readonly #log: Logger;
  /** How long a start waits for ownership. Longer than a dead owner's lease. */
  readonly #claimTimeoutSeconds: number;
  readonly #isManaged: (process: ManagedProcess) => boolean;

  constructor(
    supervisor: Supervisor,
    replica: Replica,
    log: Logger,
    claimTimeoutSeconds: number,
    isManaged: (process: ManagedProcess) => boolean,
  ) {
    this.#supervisor = supervisor;
    this.#replica = replica;
    this.#log = log;
    this.#claimTimeoutSeconds = claimTimeoutSeconds;
    this.#isManaged = isManaged;
    supervisor.addHooks(
      {
        beforeSpawn: (process, cancelled) =>
          this.lacksOwnership(process) ? this.#acquire(process, cancelled) : undefined,
        adjustLaunch: (process, launch) => this.#checkLaunch(process, launch),
        recorded: (process) => this.#onRecorded(process),
      },
      'ownership',
    );
    replica.changes.add((rows) => {
      for (const { table, name } of rows) if (table === 'owners') this.#review(name);
      this.#changes.emit();
    });
  }

  lacksOwnership(process: ManagedProcess): boolean {
    return this.#isManaged(process) && !this.#claims.get(process.fullName)?.held;
  }

  /** Resolves once the session has ended and the processes that it protected have stopped, so that its lease may go. */
  async serve(session: LeaseSession): Promise<void> {
    this.#session = session;
    this.#changes.emit();
    await new Promise((resolve) => {
      const evictAll = () => {
        this.#session = undefined;
        const held = [...this.#claims.values()].filter((claim) => claim.held);
        resolve(Promise.all(held.map(({ process }) => this.#evict(process, session.killDeadline))));
      };
      if (session.signal.aborted) evictAll();
      else session.signal.addEventListener('abort', evictAll);
    });
  }

  /** The spawn follows in the same turn, so nothing can come between this check and it. */
  #checkLaunch(process: ManagedProcess, launch: Launch): void {
    if (!this.#isManaged(process) || launch.forHelper) return;
    launch.deathSignal = SIGKILL;
    if (process.record.phase.kind !== 'preparing') return;
    if (this.lacksOwnership(process) || !this.#session?.isFresh) throw new StartRefused(DISCONNECTED);
  }

  async #acquire(process: ManagedProcess, cancelled: AbortSignal): Promise<void> {
    const { fullName: namespec } = process;
    const { owners, reports } = this.#replica.tables;
    const claim = { id: randomUUID(), process, held: false };
    const attempt = childController(cancelled);
    const refuse = () => {
      const owner = this.#session && owners.get(namespec)?.identifier;
      attempt.abort(new StartRefused(owner ? `auto_fence is set, and ${owner} owns this process` : DISCONNECTED));
    };
    const stopTimer = after(this.#claimTimeoutSeconds * 1000, refuse);
    this.#claims.set(namespec, claim);
    try {
      for (;;) {
        attempt.signal.throwIfAborted();
        const [session, owner] = [this.#session, owners.get(namespec)];
        claim.held = session !== undefined && owner?.session === session.id && owner.claim === claim.id;
        if (claim.held) return;
        const isElsewhere = owner && owner.identifier !== session?.memberId.identifier;
        if (session && isElsewhere && reports.get(`${owner.identifier}/${namespec}`)?.active) refuse();
        if (session && !owner) {
          const write = put('owners', namespec, { ...session.memberId, claim: claim.id }, session.id);
          const claiming = session
            .commit([{ key: write.key, value: undefined }], [write])
            .catch(logUnlessAborted(this.#log, 'claiming a process'));
          await unlessAborted(claiming, attempt.signal);
        } else {
          await this.#changes.next(attempt.signal);
        }
      }
    } finally {
      stopTimer();
      attempt.abort();
    }
  }

  #onRecorded(process: ManagedProcess): void {
    if (process.state === 'STARTING') this.evicted.delete(process);
    if (isActive(process) || !this.#claims.delete(process.fullName)) return;
    this.#review(process.fullName);
    this.#changes.emit();
  }

  /** Releases an ownership that no process here claims, and ends the session if a held one has gone to someone else. */
  #review(namespec: string): void {
    const [session, claim] = [this.#session, this.#claims.get(namespec)];
    const owner = this.#replica.tables.owners.get(namespec);
    if (!session || owner?.claim === claim?.id) return;
    if (claim?.held) return session.onLeaseLost();
    if (owner?.session !== session.id) return;
    session
      .commit([this.#replica.unchanged('owners', namespec)], [remove('owners', namespec)])
      .catch(logUnlessAborted(this.#log, 'releasing a process'));
  }

  /** The usual stop, cut short at the deadline. Whatever is left of the process group goes too. */
  async #evict(process: ManagedProcess, deadline: number): Promise<void> {
    const { phase } = process.record;
    const group = phase.kind === 'lingering' ? phase.group : process.pid;
    const kill = () => {
      try {
        if (process.pid !== 0) process.child.signal(process.pid, SIGKILL);
        if (group !== 0) process.child.signal(-group, SIGKILL);
      } catch (error) {
        this.#log.write('critical', `cluster: cannot kill ${process.fullName}: ${errorMessage(error)}`);
      }
    };
    const { clock } = this.#supervisor;
    this.#log.write('warn', `cluster: fencing ${process.fullName}`);
    if (process.isStoppable) this.evicted.add(process);
    const cancel = clock.at(deadline, () => {
      kill();
      // Again, in case a restart has been asked for meanwhile.
      process.stop();
    });
    process.stop();
    if (clock.now() >= deadline) kill();
    await this.#changes.until(() => !this.#claims.get(process.fullName)?.held);
    cancel();
    kill();
  }
}
