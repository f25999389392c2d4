import { useEffect, useState } from 'preact/hooks';

export function useEverySecond(): number {
  const [now, setNow] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const DAY = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' });

export const clockTime = (seconds: number): string => CLOCK.format(seconds * 1000);

/** With the day, unless that is today. */
export function Time({ seconds }: { seconds: number }) {
  const at = new Date(seconds * 1000);
  const day = at.toDateString() === new Date().toDateString() ? '' : `${DAY.format(at)}, `;
  return <time dateTime={at.toISOString()}>{day + clockTime(seconds)}</time>;
}
