import type { ProcessSettings } from '../config/settings';
import type { Channel } from '../events/events';
import { createAutoLog } from '../logs/auto-logs';
import type { LogWriter } from '../logs/log-writer';
import { NO_ROTATION, type Move } from '../logs/target';
import type { Cancel } from '../os/clock';
import { errorDetail, errorMessage } from '../os/errors';
import { existsSync } from '../os/fs';
import type { ProcessContext } from './context';
import type { OutputReader, OutputReaderClass } from './output-pipe';
import { OutputRoute, type SavedRoute } from './output-route';

/** The chunk is valid only during the call. */
export type Tap = (chunk: Buffer) => void;

export interface SavedOutput {
  readonly logfile: string | undefined;
  readonly bytes: number;
  readonly fd: number | undefined;
  readonly route: SavedRoute | undefined;
}

/** The stdout or stderr of one process, across all its runs. */
export class ProcessOutput {
  /** Undefined if it is not logged to a file. */
  readonly logfile: string | undefined;
  /** Read from all its runs. */
  bytes = 0;
  #file: LogWriter | undefined;
  #syslog: LogWriter | undefined;
  #pipe: OutputReader | undefined;
  #route: OutputRoute | undefined;
  /** The file, unless the route writes to it. */
  #direct: LogWriter | undefined;
  #held = false;
  #pauses = 0;
  #taps: readonly Tap[] = [];
  readonly #settings: ProcessSettings;
  readonly #channel: Channel;
  readonly #context: ProcessContext;

  constructor(settings: ProcessSettings, channel: Channel, context: ProcessContext, autoLog?: string) {
    this.#settings = settings;
    this.#channel = channel;
    this.#context = context;
    const { logfile } = settings[channel];
    if (logfile.kind === 'file') this.logfile = logfile.path;
    else if (logfile.kind === 'auto') this.logfile = autoLog ?? createAutoLog(context.settings, settings.name, channel);
  }

  /** Sees the raw bytes as they are read. */
  tap(tap: Tap): Cancel {
    this.#taps = [...this.#taps, tap];
    return () => (this.#taps = this.#taps.filter((other) => other !== tap));
  }

  /** For a tap that is behind: output waits in the pipe until the result is called, once. */
  pause(): Cancel {
    this.#pauses++;
    this.#applyBackpressure();
    return () => {
      this.#pauses--;
      this.#applyBackpressure();
    };
  }

  /** Throws if the log cannot be opened. Once open it stays so, and later trouble with it stops no restart. */
  openLogs(): void {
    const { logTargets } = this.#context;
    const { logfile, maxbytes, backups, syslog } = this.#settings[this.#channel];
    if (this.logfile !== undefined) {
      const rotation = { maxbytes, backups, compress: this.#settings.logfileCompress };
      this.#file ??= logTargets.open(this.logfile, rotation, logfile.kind === 'auto' ? 'automatic' : 'named');
    }
    if (syslog) this.#syslog ??= logTargets.open('syslog', NO_ROTATION);
  }

  /** Takes over the descriptor. */
  attach(fd: number, pid: number, Reader: OutputReaderClass): void {
    const [settings, channel, context] = [this.#settings, this.#channel, this.#context];
    const transforms = OutputRoute.transforms(settings, channel, context);
    this.#direct = transforms ? undefined : this.#file;
    if (OutputRoute.isNeeded(settings, channel, context)) {
      const destinations = { file: transforms ? this.#file : undefined, syslog: this.#syslog };
      this.#route = new OutputRoute({ process: settings, channel, pid }, destinations, context);
    }
    this.#pipe = new Reader(fd, (chunk, release, move) => this.#onChunk(chunk, release, move));
    this.#applyBackpressure();
  }

  /** While held, output waits in the pipe. */
  hold(held: boolean): void {
    this.#held = held;
    this.#applyBackpressure();
  }

  save(): SavedOutput {
    return { logfile: this.logfile, bytes: this.bytes, fd: this.#pipe?.fd, route: this.#route?.save() };
  }

  restore({ bytes, fd, route }: SavedOutput, pid: number, Reader: OutputReaderClass): void {
    this.bytes = bytes;
    if (fd === undefined) return;
    try {
      this.openLogs();
    } catch (error) {
      const loss = `${this.#settings.name}'s ${this.#channel} is not logged until it restarts`;
      this.#context.log.write('error', `${loss}: ${errorMessage(error)}`);
    }
    this.attach(fd, pid, Reader);
    if (route) this.#route?.restore(route);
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

  #onChunk(chunk: Buffer, release: (() => void) | undefined, move: Move | undefined): void {
    this.bytes += chunk.length;
    for (const tap of this.#taps) {
      try {
        tap(chunk);
      } catch (error) {
        this.#context.log.write('error', `a reader of ${this.#settings.name}'s output failed: ${errorDetail(error)}`);
      }
    }
    const copy = this.#route && (release ? Buffer.from(chunk) : chunk);
    if (this.#direct) this.#direct.write(chunk, release, move);
    else release?.();
    if (copy) this.#route?.push(copy);
    this.#applyBackpressure();
  }

  /** A slow target makes its own writers wait, and nobody else. */
  #applyBackpressure(): void {
    const slow = this.#file?.congested ? this.#file : this.#syslog?.congested ? this.#syslog : undefined;
    if (!slow) return this.#held || this.#pauses > 0 ? this.#pipe?.pause() : this.#pipe?.resume();
    this.#pipe?.pause();
    slow.onProgress = () => {
      slow.onProgress = undefined;
      this.#applyBackpressure();
    };
  }
}
