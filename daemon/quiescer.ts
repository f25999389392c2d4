// Brings a service to a point at which its process can end, or be replaced, with nothing in flight.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { changesOf } from '../lib/changes/changes';
import { helperPids, helpersAreBusy } from './helper-processes';
import { systemClock } from '../lib/os/clock';
import type { Supervisor } from '../lib/supervisor/supervisor';
import { fault } from '../rpc/contract/faults';
import type { Service } from './service';

/** How long to wait for calls and hooks to end. The daemon works as usual meanwhile. */
const IDLE_WAIT_MILLISECONDS = 30_000;
/** How long to wait for requests that were under way. No new request is read meanwhile. */
const REQUEST_MILLISECONDS = 250;
const LOG_MILLISECONDS = 5000;

async function within(milliseconds: number, interval: number, done: () => boolean): Promise<void> {
  const deadline = systemClock.now() + milliseconds;
  while (!done() && systemClock.now() < deadline) await sleep(interval);
}

/** A service has one Quiescer at a time, or one that is cancelled would release what the other holds. */
const quiescing = new WeakSet<Service>();

export class Quiescer {
  readonly #supervisor: Supervisor;
  readonly #service: Service;
  readonly #ownCall: string;

  /** `ownCall` is the method that asked for this, which need not be waited for. Throws if there is one already. */
  constructor(service: Service, ownCall: string) {
    this.#service = service;
    this.#ownCall = ownCall;
    if (quiescing.has(service)) throw new Error('an upgrade or a shutdown is already under way');
    quiescing.add(service);
    this.#supervisor = service.context.supervisor;
  }

  /** Waits for changes such as an apply, and then for running hooks and calls. Rejects if those take too long. */
  async waitUntilIdle(): Promise<void> {
    const changes = changesOf(this.#supervisor);
    const unlessShuttingDown = (done: () => boolean) => () => this.#supervisor.shuttingDown || done();
    await within(
      Infinity,
      20,
      unlessShuttingDown(() => !changes.hasClaims),
    );
    const earlier = helperPids(this.#supervisor);
    const obstacle = () =>
      this.#waitingCall() ?? (helpersAreBusy(this.#supervisor, earlier) ? 'a hook is still running' : undefined);
    await within(
      IDLE_WAIT_MILLISECONDS,
      5,
      unlessShuttingDown(() => changes.hasClaims || obstacle() === undefined),
    );
    if (changes.hasClaims && !this.#supervisor.shuttingDown) return this.waitUntilIdle();
    this.#check(obstacle());
  }

  /** From here until `end`, requests and output wait unread, and nothing is spawned. */
  async begin(): Promise<void> {
    // Logs are flushed before requests are held, so that a stalled log does not keep clients waiting. They need not
    // end up empty, since processes still start and exit, and each time the activity log gets another line.
    this.#holdOutput(true);
    const { logTargets } = this.#supervisor;
    if (!(await logTargets.flushAll()) && logTargets.behind.length > 0) throw this.#stalled();
    this.#holdOutput(false);
    await this.waitUntilIdle();
    this.#holdOutput(true);
    this.#supervisor.spawnQueue.hold(true);
    this.#service.endpoints.hold(true);
  }

  /** Resolves when every log is written and every request answered. That holds only for this turn of the event loop. */
  async complete(): Promise<void> {
    await within(REQUEST_MILLISECONDS, 1, () => !this.#service.endpoints.isBusy);
    if (this.#waitingCall() !== undefined) {
      // A request that was still arriving in `begin` has become a waiting call. Let it finish, and start over.
      this.#release();
      await this.begin();
      return this.complete();
    }
    this.#holdOutput(true);
    await this.#flushLogs();
    this.#check(this.#waitingCall());
  }

  end(): void {
    quiescing.delete(this.#service);
    this.#release();
  }

  #release(): void {
    this.#service.endpoints.hold(false);
    this.#holdOutput(false);
    this.#supervisor.spawnQueue.hold(false);
  }

  #check(obstacle: string | undefined): void {
    if (this.#supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
    if (this.#service.isChanging) throw new Error('the config is being read again');
    if (obstacle !== undefined) throw new Error(obstacle);
  }

  #waitingCall(): string | undefined {
    const name = this.#service.context.methods.waiting.find((each) => each !== this.#ownCall);
    if (name !== undefined) return `a call of ${name} is still waiting`;
    const changes = changesOf(this.#supervisor);
    // No client is left to care that each target of its start is up before the next.
    changes.hurry();
    return changes.hasWork ? 'a change is still under way' : undefined;
  }

  #holdOutput(held: boolean): void {
    for (const { child } of this.#supervisor.processes) {
      child.stdout.hold(held);
      child.stderr.hold(held);
    }
  }

  async #flushLogs(): Promise<void> {
    const { logTargets } = this.#supervisor;
    const deadline = systemClock.now() + LOG_MILLISECONDS;
    do {
      const flushed = await logTargets.flushAll();
      await nextTurn();
      if (logTargets.behind.length === 0) return;
      if (!flushed) break;
    } while (systemClock.now() < deadline);
    throw this.#stalled();
  }

  #stalled(): Error {
    return new Error(
      `output is waiting for the log ${this.#supervisor.logTargets.behind.join(', ')}, which is stalled`,
    );
  }
}
