export type Cancel = () => void;

export interface Clock {
  /** Monotonic milliseconds. All processes share the scale until a reboot, so a deadline survives an upgrade. */
  now(): number;
  /** Milliseconds since 1970, for display only. */
  wallTime(): number;
  /** Calls back once `now()` has reached the deadline, and never from within this call. */
  at(deadline: number, callback: () => void): Cancel;
}

/** The longest delay of setTimeout, which treats any longer one as 1 ms. */
export const LONGEST_TIMER = 2 ** 31 - 1;

function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

export const systemClock: Clock = {
  now,
  wallTime: () => Date.now(),
  at(deadline, callback) {
    const arm = () => setTimeout(wake, Math.min(Math.max(Math.ceil(deadline - now()), 1), LONGEST_TIMER));
    const wake = () => {
      if (now() >= deadline) callback();
      else timer = arm();
    };
    let timer = arm();
    return () => clearTimeout(timer);
  },
};

/** A timer of any length. */
export function after(milliseconds: number, callback: () => void): Cancel {
  return systemClock.at(now() + milliseconds, callback);
}

/** Calls back at each interval, until cancelled. */
export function every(milliseconds: number, callback: () => void): Cancel {
  const tick = () => {
    cancel = after(milliseconds, tick);
    callback();
  };
  let cancel = after(milliseconds, tick);
  return () => cancel();
}
