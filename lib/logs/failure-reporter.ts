import { systemClock } from '../os/clock';

const QUIET_PERIOD = 60_000;

export type ReportFailure = (message: string) => void;

/** Tells of one log target's failures, at most once a minute, and of its recovery. */
export class LogFailureReporter {
  #reportedAt = -Infinity;
  #lostBytes = 0;
  #awaitingRecovery = false;
  readonly #report: ReportFailure;

  constructor(
    readonly name: string,
    report: ReportFailure,
  ) {
    this.#report = report;
  }

  failed(problem: string, lostBytes = 0): void {
    this.#lostBytes += lostBytes;
    const now = systemClock.now();
    if (now - this.#reportedAt < QUIET_PERIOD) return;
    this.#reportedAt = now;
    this.#awaitingRecovery = lostBytes > 0;
    this.#report(`log ${this.name}: ${problem}${lostBytes > 0 ? `; ${this.#lostBytes} bytes dropped so far` : ''}`);
  }

  wrote(): void {
    if (!this.#awaitingRecovery) return;
    const lostBytes = this.#lostBytes;
    this.#awaitingRecovery = false;
    this.#lostBytes = 0;
    this.#report(`log ${this.name}: writing again; ${lostBytes} bytes were dropped`);
  }
}
