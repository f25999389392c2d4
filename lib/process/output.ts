import { existsSync } from 'node:fs';
import type { ProcessSettings } from '../config/settings';
import type { Channel } from '../events/events';
import { createAutoLog } from '../logs/auto-logs';
import type { LogWriter } from '../logs/log-writer';
import { NO_ROTATION } from '../logs/target';
import type { Cancel } from '../os/clock';
import { errorDetail } from '../os/errors';
import type { ProcessContext } from './context';
import { OutputPipe } from './output-pipe';
import { OutputRoute } from './output-route';

/** The chunk is valid only during the call. */
export type Tap = (chunk: Buffer) => void;

/** The stdout or stderr of one process, across all its runs. */
export class Output {
  /** Undefined if it is not logged to a file. */
  readonly logfile: string | undefined;
  /** Read from all its runs. */
  bytes = 0;
  #file: LogWriter | undefined;
  #syslog: LogWriter | undefined;
  #pipe: OutputPipe | undefined;
  #route: OutputRoute | undefined;
  #taps: readonly Tap[] = [];

  constructor(
    private readonly settings: ProcessSettings,
    private readonly channel: Channel,
    private readonly context: ProcessContext,
  ) {
    const { logfile } = settings[channel];
    if (logfile.kind === 'file') this.logfile = logfile.path;
    else if (logfile.kind === 'auto') this.logfile = createAutoLog(context.settings, settings.name, channel);
  }

  /** Sees the raw bytes as they are read. */
  tap(tap: Tap): Cancel {
    this.#taps = [...this.#taps, tap];
    return () => (this.#taps = this.#taps.filter((other) => other !== tap));
  }

  /** Throws if the log cannot be opened. Once open it stays so, and later trouble with it stops no restart. */
  openLogs(): void {
    const { logTargets } = this.context;
    const { logfile, maxbytes, backups, syslog } = this.settings[this.channel];
    if (this.logfile !== undefined) {
      const rotation = { maxbytes, backups, compress: this.settings.logfileCompress };
      this.#file ??= logTargets.open(this.logfile, rotation, logfile.kind === 'auto' ? 'automatic' : 'named');
    }
    if (syslog) this.#syslog ??= logTargets.open('syslog', NO_ROTATION);
  }

  /** Takes over the descriptor. */
  attach(fd: number, pid: number): void {
    const { settings, channel, context } = this;
    if (OutputRoute.isNeeded(settings, channel, context)) {
      const destinations = { file: this.#file, syslog: this.#syslog };
      this.#route = new OutputRoute({ process: settings, channel, pid }, destinations, context);
    }
    this.#pipe = new OutputPipe(fd, (chunk, release) => this.#onChunk(chunk, release));
    this.#pipe.resume();
  }

  /** Takes what is left in the pipe, and closes it. */
  detach(): void {
    const pipe = this.#pipe;
    this.#pipe = undefined;
    pipe?.drain();
    pipe?.close();
    this.#route?.end();
    this.#route = undefined;
  }

  /** Resolves once all that was read is in the log file. */
  async flush(): Promise<void> {
    await this.#file?.settled();
  }

  async clear(): Promise<void> {
    if (this.logfile === undefined || !(this.#file ?? existsSync(this.logfile))) return;
    this.openLogs();
    await this.#file?.target.clear();
  }

  dispose(): void {
    this.detach();
    this.#file?.close();
    this.#syslog?.close();
  }

  #onChunk(chunk: Buffer, release: (() => void) | undefined): void {
    this.bytes += chunk.length;
    for (const tap of this.#taps) {
      try {
        tap(chunk);
      } catch (error) {
        this.context.log.write('error', `a reader of ${this.settings.name}'s output failed: ${errorDetail(error)}`);
      }
    }
    if (this.#file && !this.#route) {
      this.#file.write(chunk, release);
    } else {
      this.#route?.push(release ? Buffer.from(chunk) : chunk);
      release?.();
    }
    this.#regulate();
  }

  /** A slow target makes its own writers wait, and nobody else. */
  #regulate(): void {
    const slow = this.#file?.congested ? this.#file : this.#syslog?.congested ? this.#syslog : undefined;
    if (!slow) return this.#pipe?.resume();
    this.#pipe?.pause();
    slow.onProgress = () => {
      slow.onProgress = undefined;
      this.#regulate();
    };
  }
}
