import { format, type TransformableInfo } from 'logform';
import type { Logger as Winston } from 'winston';
import Transport from 'winston-transport';
import createLogger from 'winston/lib/winston/create-logger';
import type { DaemonSettings, LogLevel } from '../config/settings';
import type { LogTargets } from './log-targets';
import type { LogWriter } from './log-writer';
import type { Logger } from './logger';
import { NO_ROTATION } from './target';
import { logTimestamp } from './timestamps';

const LEVELS = { critical: 0, error: 1, warn: 2, info: 3, debug: 4, trace: 5, blather: 6 } as const;
const LABELS = ['CRIT', 'ERRO', 'WARN', 'INFO', 'DEBG', 'TRAC', 'BLAT'];

/** Where winston's formats leave the finished line. */
const LINE = Symbol.for('message');

const textLine = ({ timestamp, level, message }: TransformableInfo) =>
  `${String(timestamp)} ${LABELS[LEVELS[level as LogLevel]] ?? ''} ${String(message)}`;

const FORMATS = {
  text: () => format.combine(format.timestamp({ format: () => logTimestamp(Date.now()) }), format.printf(textLine)),
  json: () => format.combine(format.timestamp(), format.json({ deterministic: false })),
};

/** Our targets, unlike winston's own, share a file with programs and never block on a stalled pipe. */
class TargetTransport extends Transport {
  readonly #writer: LogWriter;

  constructor(writer: LogWriter) {
    super();
    this.#writer = writer;
  }

  override log(entry: { [LINE]: string }, next: () => void): void {
    this.#writer.write(Buffer.from(`${entry[LINE]}\n`));
    next();
  }
}

export class ActivityLog implements Logger {
  readonly #winston: Winston;
  readonly #writers: LogWriter[];
  /** The writer behind `logfile`. */
  readonly file: LogWriter;

  /** Throws if the log file cannot be opened. */
  constructor(settings: DaemonSettings, targets: LogTargets) {
    const { logfileMaxbytes: maxbytes, logfileBackups: backups, logfileCompress: compress } = settings;
    const writer = targets.open(settings.logfile, { maxbytes, backups, compress });
    this.file = writer;
    this.#writers =
      settings.nodaemon && !settings.silent ? [writer, targets.open('/dev/stdout', NO_ROTATION)] : [writer];
    this.#winston = createLogger({
      levels: LEVELS,
      level: settings.loglevel,
      format: FORMATS[settings.logFormat](),
      transports: this.#writers.map((each) => new TargetTransport(each)),
    });
  }

  setLevel(level: LogLevel): void {
    this.#winston.level = level;
  }

  wants(level: LogLevel): boolean {
    return this.#winston.isLevelEnabled(level);
  }

  write(level: LogLevel, message: string): void {
    // Asked first, since winston would format a line before its transports drop it.
    if (!this.wants(level) || this.#writers.length === 0) return;
    // JSON has its members in this order. The format fills in the time.
    this.#winston.log({ timestamp: undefined, level, message });
  }

  async close(): Promise<void> {
    // winston is a stream, and may still hold lines from this turn of the event loop.
    await new Promise(setImmediate);
    for (const writer of this.#writers.splice(0)) writer.close();
  }
}
