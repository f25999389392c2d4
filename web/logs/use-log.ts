import { usePoll, type Call } from '../api/use-poll';
import { Scrollback, type Line } from './scrollback';

const POLL_MILLISECONDS = 500;
const BYTES_PER_POLL = 128 * 1024;

export interface LogName {
  readonly name: string;
  readonly channel: 'stdout' | 'stderr' | 'main';
}

interface FollowedLog {
  readonly scrollback: Scrollback;
  readonly lines: readonly Line[];
  readonly offset: number;
}

const LEVEL_COLOURS = new Map([
  ['CRIT', 91],
  ['ERRO', 31],
  ['WARN', 33],
  ['INFO', 34],
]);

/** The activity log has no colours of its own. */
const paintLevels = (text: string) =>
  text.replace(
    /^([\d-]{10} [\d:,]{12}) ([A-Z]{4}) /gm,
    (_, time: string, level: string) => `\x1b[90m${time} \x1b[${LEVEL_COLOURS.get(level) ?? 90}m${level}\x1b[0m `,
  );

async function readMore(call: Call, log: LogName, previous: FollowedLog | undefined): Promise<FollowedLog> {
  const from = previous?.offset ?? 0;
  const params = { ...log, offset: from, length: BYTES_PER_POLL };
  const { text, offset, overflow } = await call('extended.tailLog', params);
  if (previous && offset === from) return previous;
  const scrollback = previous?.scrollback ?? new Scrollback();
  if (offset < from) scrollback.interrupt('The log was cleared or rotated');
  if (overflow) scrollback.interrupt('Some output is left out here; the log file has all of it');
  const whole = overflow ? text.slice(text.indexOf('\n') + 1) : text;
  scrollback.append(log.channel === 'main' ? paintLevels(whole) : whole);
  return { scrollback, lines: scrollback.lines, offset };
}

export function useLog(log: LogName, isFollowing: boolean) {
  const interval = isFollowing ? POLL_MILLISECONDS : Infinity;
  const { data, error } = usePoll<FollowedLog>((call, previous) => readMore(call, log, previous), interval, [
    log.name,
    log.channel,
  ]);
  return { lines: data?.lines, error };
}
