// Quantities and words for people to read, shared by supervisorctl and the dashboard.

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];
const TIME_UNITS = [
  ['d', 86400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
] as const;

/** In powers of 1024, as in the config. */
export function formatBytes(bytes: number): string {
  let [value, unit] = [bytes, 0];
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; unit++) value /= 1024;
  return `${value.toFixed(unit === 0 || value >= 99.95 ? 0 : 1)} ${BYTE_UNITS[unit] ?? ''}`;
}

export const formatRate = (bytesPerSecond: number): string => `${formatBytes(bytesPerSecond)}/s`;

export const formatPercent = (percent: number): string => `${percent.toFixed(1)}%`;

/** The two largest units, such as `3h 12m`. */
export function formatDuration(seconds: number): string {
  let rest = Math.max(Math.floor(seconds), 0);
  const parts = [];
  for (const [unit, size] of TIME_UNITS) {
    if (parts.length > 0 || rest >= size || size === 1) parts.push(`${Math.floor(rest / size)}${unit}`);
    rest %= size;
  }
  return parts.slice(0, 2).join(' ');
}

/** What a step of a change has done, by its action. */
export const DONE_WORDS = {
  stop: 'stopped',
  start: 'started',
  finish: 'finished',
  add: 'added',
  remove: 'removed',
  update: 'updated',
  change: 'changed',
  skip: 'skipped',
} as const;
