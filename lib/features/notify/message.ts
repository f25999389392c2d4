// The messages of sd_notify(3).
import { stripVTControlCharacters } from 'node:util';

const LONGEST_STATUS = 200;

/** What one run has said so far. */
export interface Report {
  readonly isReady?: boolean;
  readonly status?: string;
  /** In seconds, in place of `watchdogsecs`. 0 is none. */
  readonly watchdog?: number;
  /** It has asked to be treated as if its watchdog had run out. */
  readonly isTriggered?: boolean;
  /** The most seconds that it has asked for to become ready. A daemon that takes it over grants them anew. */
  readonly longestExtension?: number;
}

export interface Message {
  readonly report: Report;
  /** It starts the watchdog's time anew. */
  readonly isAlive: boolean;
  /** The seconds from now that it needs to become ready. */
  readonly extension: number | undefined;
}

/** One line that can neither steer a terminal nor reorder the text around it. */
function plainText(text: string): string {
  const printable = stripVTControlCharacters(text.slice(0, 10 * LONGEST_STATUS))
    .replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\p{Noncharacter_Code_Point}\p{Cs}]/gu, ' ')
    .trim();
  const characters = Array.from(printable);
  return characters.length > LONGEST_STATUS ? `${characters.slice(0, LONGEST_STATUS - 3).join('')}...` : printable;
}

/** What is malformed or unknown is ignored, as the protocol asks. */
export function parseMessage(text: string): Message {
  const lines = text.replace(/\0$/, '').split('\n');
  const valueOf = (name: string) => lines.find((line) => line.startsWith(`${name}=`))?.slice(name.length + 1);
  const secondsOf = (name: string) =>
    /^\d{1,20}$/.test(valueOf(name) ?? '') ? Number(valueOf(name)) / 1e6 : undefined;
  const [status, watchdog] = [valueOf('STATUS'), secondsOf('WATCHDOG_USEC')];
  return {
    report: {
      ...(lines.includes('READY=1') && { isReady: true }),
      ...(status !== undefined && { status: plainText(status) }),
      ...(watchdog !== undefined && { watchdog }),
      ...(lines.includes('WATCHDOG=trigger') && { isTriggered: true }),
    },
    isAlive: lines.includes('WATCHDOG=1') || watchdog !== undefined,
    extension: secondsOf('EXTEND_TIMEOUT_USEC'),
  };
}
