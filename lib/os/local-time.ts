// Local time is the C library's. Node has zones of its own, and misreads POSIX rules in TZ and a mounted /etc/localtime.
import { native } from './native';

let hasAddon: boolean | undefined;
/** The second in which the zone was last read. That takes a system call, so once in each is enough. */
let zoneReadIn = NaN;
/** The latest answer, since log lines ask about the same second many times. */
let known = { second: NaN, offset: 0 };

/** A client may be installed without the addon. */
function addonLoads(): boolean {
  try {
    native();
    return true;
  } catch {
    return false;
  }
}

function offsetAt(second: number): number {
  const fields = hasAddon ? native().localTime(second) : undefined;
  if (typeof fields === 'object') return Date.UTC(...fields) - second * 1000;
  // eslint-disable-next-line no-restricted-properties -- Node's zone is the best that is left.
  return new Date(second * 1000).getTimezoneOffset() * -60_000;
}

/** The milliseconds by which local time is ahead of UTC at that moment. */
export function utcOffset(wallTime: number): number {
  const now = Math.floor(Date.now() / 1000);
  if (now !== zoneReadIn && (hasAddon ??= addonLoads())) {
    native().readTimeZone();
    zoneReadIn = now;
    known = { second: NaN, offset: 0 };
  }
  const second = Math.floor(wallTime / 1000);
  if (second !== known.second) known = { second, offset: offsetAt(second) };
  return known.offset;
}

/** What the local calendar and clock show at that moment, as a date whose UTC fields are to be read. */
export const localDate = (wallTime: number): Date => new Date(wallTime + utcOffset(wallTime));
