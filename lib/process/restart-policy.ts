// Whether and when a process starts again. Times are in milliseconds.
import type { ProcessSettings } from '../config/settings';
import { exitCode, type ExitStatus } from '../os/exit-status';

/** The settings that the state machine goes by. */
export type PolicySettings = Pick<
  ProcessSettings,
  | 'name'
  | 'autorestart'
  | 'startsecs'
  | 'startretries'
  | 'exitcodes'
  | 'stopsignal'
  | 'stopwaitsecs'
  | 'stopasgroup'
  | 'killasgroup'
  | 'oneshot'
  | 'restartPause'
>;

/** Supervisor's loop never spawns a program more often than this, and a crash loop must not spin. */
export const SPAWN_INTERVAL = 1000;
/** A run this long resets `restartpause`. */
const STABLE_RUN = 10_000;
/** Only with `startretries=-1`, where the wait would otherwise grow without end. */
const LONGEST_BACKOFF = 60_000;

export function isExpected({ exitcodes }: PolicySettings, status: ExitStatus): boolean {
  return exitcodes.includes(exitCode(status));
}

export function restartsAfter({ autorestart }: PolicySettings, expected: boolean): boolean {
  return autorestart === 'always' || (autorestart === 'unexpected' && !expected);
}

export function retriesAfter({ startretries }: PolicySettings, tries: number): boolean {
  return startretries === -1 || tries <= startretries;
}

export function wasStable({ startsecs }: PolicySettings, uptime: number): boolean {
  return uptime >= Math.max(STABLE_RUN, startsecs * 1000);
}

export function restartDelay(settings: PolicySettings, pauses: number, uptime: number, sinceLastExit = 0): number {
  if (sinceLastExit > (settings.restartPause?.window ?? Infinity) * 1000) return 0;
  // One exit by itself is no crash loop.
  const isLooping = sinceLastExit <= 2 * SPAWN_INTERVAL;
  return configuredPause(settings, pauses) ?? (isLooping ? Math.max(SPAWN_INTERVAL - uptime, 0) : 0);
}

export function backoffDelay(settings: PolicySettings, pauses: number, tries: number): number {
  const longest = settings.startretries === -1 ? LONGEST_BACKOFF : Infinity;
  return configuredPause(settings, pauses) ?? Math.min(tries * 1000, longest);
}

function configuredPause({ restartPause }: PolicySettings, pauses: number): number | undefined {
  if (!restartPause?.initial) return undefined;
  const seconds = Math.min(restartPause.initial * restartPause.factor ** pauses, restartPause.max);
  return Math.min(seconds * 1000, Number.MAX_SAFE_INTEGER);
}
