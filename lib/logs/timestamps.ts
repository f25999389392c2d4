// Local times, in the forms that Supervisor prints them in.
import { localDate } from '../os/local-time';

const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

const monthOf = (at: Date) => MONTHS[at.getUTCMonth()] ?? '';
const timeOf = (at: Date) =>
  `${twoDigits(at.getUTCHours())}:${twoDigits(at.getUTCMinutes())}:${twoDigits(at.getUTCSeconds())}`;
const dayAndTimeOf = (at: Date) => `${monthOf(at)} ${String(at.getUTCDate()).padStart(2)} ${timeOf(at)}`;

/** `2026-01-31 23:59:59,999` */
export function logTimestamp(wallTime: number): string {
  const at = localDate(wallTime);
  const date = `${at.getUTCFullYear()}-${twoDigits(at.getUTCMonth() + 1)}-${twoDigits(at.getUTCDate())}`;
  return `${date} ${timeOf(at)},${String(at.getUTCMilliseconds()).padStart(3, '0')}`;
}

/** `23:59:59` */
export const timeOfDay = (wallTime: number): string => timeOf(localDate(wallTime));

/** `Jan  1 23:59:59` */
export const syslogTimestamp = (wallTime: number): string => dayAndTimeOf(localDate(wallTime));

/** `Thu Jan  1 23:59:59 2026` */
export function ctime(wallTime: number): string {
  const at = localDate(wallTime);
  return `${WEEKDAYS[at.getUTCDay()] ?? ''} ${dayAndTimeOf(at)} ${at.getUTCFullYear()}`;
}

/** `Jan 01 11:59 PM` */
export function statusTimestamp(wallTime: number): string {
  const at = localDate(wallTime);
  const hour = at.getUTCHours();
  const time = `${twoDigits(hour % 12 || 12)}:${twoDigits(at.getUTCMinutes())} ${hour < 12 ? 'AM' : 'PM'}`;
  return `${monthOf(at)} ${twoDigits(at.getUTCDate())} ${time}`;
}
