// When a schedule falls due, by the rules of Vixie cron. A "local time" is a wall time plus its offset from UTC.
import { Cron, CronPattern } from 'croner';

const MODE = '5-or-6-parts';
/** A clock that goes back further than this has been corrected, and the times that it showed before do not count. */
const LONGEST_REPEAT_MILLISECONDS = 3 * 3600_000;

export class Schedule {
  /** Only asked about local times, given as if they were UTC, since its own idea of the zone is Node's. */
  readonly #calendar: Cron;
  /** Such a job runs once for each of its times. Any other follows the clock, whatever that skips or repeats. */
  readonly #isFixedTime: boolean;
  readonly #utcOffset: (wallTime: number) => number;

  constructor(text: string, utcOffset: (wallTime: number) => number) {
    this.#calendar = new Cron(text, { mode: MODE, utcOffset: 0 });
    const fields = new CronPattern(text, undefined, { mode: MODE }).pattern.trim().split(/\s+/);
    const minuteAndHour = fields.slice(-5, -3);
    this.#isFixedTime = !minuteAndHour.some((field) => /^[*?]/.test(field));
    this.#utcOffset = utcOffset;
  }

  /**
   * The wall time of the first run later than `after`, if there is one by `until`. The offset may change once between
   * the two. `lastRun` is the local time of an earlier run, which is still ahead if the clock has been set back.
   */
  firstRun(after: number, until: number, lastRun = -Infinity): number | undefined {
    const [offset, laterOffset] = [this.#utcOffset(after), this.#utcOffset(until)];
    const next = this.#nextMatch(this.#isFixedTime ? this.#latestLocalTime(after, lastRun) : after + offset);
    const change = offset === laterOffset ? Infinity : this.#offsetChange(after, until);
    let run = next - offset;
    if (run >= change) {
      run = this.#isFixedTime
        ? Math.max(next - laterOffset, change)
        : this.#nextMatch(change + laterOffset - 1) - laterOffset;
    }
    return run <= until ? run : undefined;
  }

  #nextMatch(localTime: number): number {
    return this.#calendar.nextRun(new Date(localTime))?.getTime() ?? Infinity;
  }

  /** The furthest that the local clock has come by then. The zone tells, so a daemon that has just started knows too. */
  #latestLocalTime(wallTime: number, lastRun: number): number {
    const earlier = wallTime - LONGEST_REPEAT_MILLISECONDS;
    const [earlierOffset, offset] = [this.#utcOffset(earlier), this.#utcOffset(wallTime)];
    const shown = [wallTime + offset];
    if (earlierOffset > offset) shown.push(this.#offsetChange(earlier, wallTime) + earlierOffset - 1);
    if (lastRun - (wallTime + offset) <= LONGEST_REPEAT_MILLISECONDS) shown.push(lastRun);
    return Math.max(...shown);
  }

  /** The first moment that no longer has the offset of `from`. */
  #offsetChange(from: number, to: number): number {
    const offset = this.#utcOffset(from);
    while (to - from > 1) {
      const middle = Math.floor((from + to) / 2);
      if (this.#utcOffset(middle) === offset) from = middle;
      else to = middle;
    }
    return to;
  }
}
