// Node raises its own descriptor limit before any of our code runs, and forgets the old one, which is the one that
// programs should inherit. So bin/supervisord starts as a shell script that notes it in a variable. As some shells drop
// variables whose names they cannot use, such as `discovery.type`, those follow in hexadecimal.
import { UNLIMITED } from '../lib/os/limits';

export const LAUNCH_VARIABLE = 'SUPERVISORD_TS_LAUNCH';

export const HANDOVER_VARIABLE = 'SUPERVISORD_TS_HANDOVER';

/** In an upgrade, the descriptor of the hand-over. It removes the variable that holds it, so call it only once. */
export function takeHandoverMark(): number | undefined {
  const mark = process.env[HANDOVER_VARIABLE];
  Reflect.deleteProperty(process.env, HANDOVER_VARIABLE);
  return mark === undefined ? undefined : Number(mark);
}

/** Restores the environment, and returns the soft descriptor limit that we were started with, if it is known. */
export function takeLaunchRecord(): number | undefined {
  const [limit = '', ...hex] = (process.env[LAUNCH_VARIABLE] ?? '').split(/\s+/);
  Reflect.deleteProperty(process.env, LAUNCH_VARIABLE);
  for (const entry of Buffer.from(hex.join(''), 'hex').toString().split('\0')) {
    const equals = entry.indexOf('=');
    if (equals > 0) process.env[entry.slice(0, equals)] = entry.slice(equals + 1);
  }
  if (limit === 'unlimited') return UNLIMITED;
  return /^-?\d+$/.test(limit) ? Number(limit) : undefined;
}
