import type { Cancel, Clock } from '../../os/clock';
import { utcOffset } from '../../os/local-time';
import { Schedule } from './schedule';

/** Timers are monotonic, so this is how late a step of the clock or a new zone is noticed. */
const LONGEST_SLEEP_MILLISECONDS = 30_000;
/** Less than this between the two clocks is drift. */
const SMALLEST_STEP_MILLISECONDS = 1000;
/** A start this soon after one of the job's times is taken for a scheduled one. */
const LATEST_START_MILLISECONDS = 60_000;

export interface Moment {
  readonly wallTime: number;
  readonly monotonic: number;
}

export interface JobHistory {
  /** The local time of the latest scheduled run. */
  lastRun: number;
}

const toLocalTime = (wallTime: number) => wallTime + utcOffset(wallTime);

/** Follows one schedule. */
export class Job {
  /** How far it has been followed. */
  checked: Moment;
  readonly #schedule: Schedule;
  readonly #clock: Clock;
  readonly #history: JobHistory;
  readonly #run: () => void;
  #cancel: Cancel;

  /** A run that has fallen due after `since` is made up at once. */
  constructor(text: string, clock: Clock, history: JobHistory, since: Moment | undefined, run: () => void) {
    this.#schedule = new Schedule(text, utcOffset);
    this.#clock = clock;
    this.#history = history;
    this.#run = run;
    this.checked = since ?? this.#now();
    this.#cancel = since ? clock.at(clock.now(), () => this.#wake()) : this.#sleep();
  }

  /** For want of a history, such as after an adoption. */
  inferLastRun(startTime: number): void {
    if (this.#schedule.firstRun(startTime - LATEST_START_MILLISECONDS, startTime) === undefined) return;
    this.#history.lastRun = Math.max(this.#history.lastRun, toLocalTime(startTime));
  }

  stop(): void {
    this.#cancel();
  }

  #now(): Moment {
    return { wallTime: this.#clock.wallTime(), monotonic: this.#clock.now() };
  }

  #sleep(): Cancel {
    const { wallTime, monotonic } = this.checked;
    const until = wallTime + LONGEST_SLEEP_MILLISECONDS;
    const end = this.#schedule.firstRun(wallTime, until, this.#history.lastRun) ?? until;
    return this.#clock.at(monotonic + (end - wallTime), () => this.#wake());
  }

  #wake(): void {
    const now = this.#now();
    const isDue = this.#schedule.firstRun(this.#sleptFrom(now), now.wallTime, this.#history.lastRun) !== undefined;
    if (isDue) this.#history.lastRun = toLocalTime(now.wallTime);
    this.checked = now;
    this.#cancel = this.#sleep();
    if (isDue) this.#run();
  }

  /** A step back may have come at any point in the sleep, so all of that counts in the new time. */
  #sleptFrom(now: Moment): number {
    const { wallTime, monotonic } = this.checked;
    const inNewTime = now.wallTime - Math.floor(now.monotonic - monotonic);
    if (inNewTime > wallTime - SMALLEST_STEP_MILLISECONDS) return wallTime;
    // A small step must not bring back the run that came just before the sleep.
    const lastRun = this.#history.lastRun - utcOffset(now.wallTime);
    return lastRun <= now.wallTime ? Math.max(inNewTime, lastRun) : inNewTime;
  }
}
