import { isUtf8 } from 'node:buffer';
import type { ProcessSettings } from '../config/settings';
import { reprOfBytes } from '../config/syntax/repr';
import type { Channel } from '../events/events';
import { CaptureSplitter, type SavedCapture } from '../logs/capture';
import { LinePrefixer } from '../logs/line-prefixer';
import type { LogWriter } from '../logs/log-writer';
import { AnsiStripper } from '../logs/strip-ansi';
import { logTimestamp } from '../logs/timestamps';
import { completeLength } from '../logs/utf8';
import type { ProcessContext } from './context';

export interface Destinations {
  readonly file: LogWriter | undefined;
  readonly syslog: LogWriter | undefined;
}

interface Origin {
  readonly process: ProcessSettings;
  readonly channel: Channel;
  readonly pid: number;
}

/** What a route holds back while it waits for more. */
export interface SavedRoute {
  readonly capture: SavedCapture | undefined;
  readonly escape: AnsiStripper['state'] | undefined;
  readonly fileLine: string | undefined;
  readonly syslogLine: string;
  readonly unannounced: Buffer;
}

/** Passes one run's output through capture mode, strip_ansi, events and prefixes. It may keep the chunks. */
export class OutputRoute {
  readonly #origin: Origin;
  readonly #destinations: Destinations;
  readonly #context: ProcessContext;
  readonly #capture: CaptureSplitter | undefined;
  readonly #stripper: AnsiStripper | undefined;
  readonly #filePrefixer: LinePrefixer | undefined;
  readonly #syslogPrefixer: LinePrefixer;
  /** The start of a character, kept so that no event carries half of one. */
  #unannounced: Buffer = Buffer.alloc(0);

  /** Otherwise bytes go straight to the file. */
  static transforms(settings: ProcessSettings, channel: Channel, context: ProcessContext): boolean {
    return settings[channel].captureMaxbytes > 0 || hasPrefix(settings) || context.settings.stripAnsi;
  }

  static isNeeded(settings: ProcessSettings, channel: Channel, context: ProcessContext): boolean {
    const { eventsEnabled, syslog } = settings[channel];
    return eventsEnabled || syslog || context.log.wants('debug') || OutputRoute.transforms(settings, channel, context);
  }

  constructor(origin: Origin, destinations: Destinations, context: ProcessContext) {
    this.#origin = origin;
    this.#destinations = destinations;
    this.#context = context;
    const { name, logPrefix = '', logTimestamps } = origin.process;
    const { captureMaxbytes } = origin.process[origin.channel];
    const prefix = () => (logTimestamps ? `${logTimestamp(Date.now())} ${logPrefix}` : logPrefix);
    this.#filePrefixer = hasPrefix(origin.process) ? new LinePrefixer(prefix) : undefined;
    this.#syslogPrefixer = new LinePrefixer(() => `${name} `);
    this.#stripper = context.settings.stripAnsi ? new AnsiStripper() : undefined;
    if (captureMaxbytes <= 0) return;
    this.#capture = new CaptureSplitter(captureMaxbytes, {
      text: (data, captured) => this.#pass(this.#stripper?.push(data) ?? data, captured),
      message: (data) => {
        context.events.publish({ type: 'communication', ...origin, data });
        context.log.write('debug', `'${name}' ${origin.channel} emitted a comm event`);
      },
    });
  }

  push(chunk: Buffer): void {
    if (this.#capture) this.#capture.push(chunk);
    else this.#pass(this.#stripper?.push(chunk) ?? chunk, false);
  }

  /** Writes out the unfinished lines, tokens and characters that were held back. */
  end(): void {
    this.#capture?.end();
    if (this.#stripper) this.#pass(this.#stripper.end(), false);
    this.#announce(this.#unannounced);
    this.#unannounced = Buffer.alloc(0);
    if (this.#filePrefixer) this.#destinations.file?.write(this.#filePrefixer.end());
    this.#destinations.syslog?.write(this.#syslogPrefixer.end());
  }

  save(): SavedRoute {
    return {
      capture: this.#capture?.save(),
      escape: this.#stripper?.state,
      fileLine: this.#filePrefixer?.partial,
      syslogLine: this.#syslogPrefixer.partial,
      unannounced: this.#unannounced,
    };
  }

  restore({ capture, escape = 'text', fileLine = '', syslogLine, unannounced }: SavedRoute): void {
    if (capture) this.#capture?.restore(capture);
    if (this.#stripper) this.#stripper.state = escape;
    if (this.#filePrefixer) this.#filePrefixer.partial = fileLine;
    this.#syslogPrefixer.partial = syslogLine;
    this.#unannounced = unannounced;
  }

  #pass(data: Buffer, captured: boolean): void {
    if (!captured) {
      this.#destinations.file?.write(this.#filePrefixer?.push(data) ?? data);
      this.#destinations.syslog?.write(this.#syslogPrefixer.push(data));
    }
    const text = this.#unannounced.length > 0 ? Buffer.concat([this.#unannounced, data]) : data;
    const complete = completeLength(text);
    this.#unannounced = text.subarray(complete);
    this.#announce(text.subarray(0, complete));
  }

  #announce(data: Buffer): void {
    if (data.length === 0) return;
    const { process, channel } = this.#origin;
    const { log, events } = this.#context;
    if (log.wants('debug')) log.write('debug', `'${process.name}' ${channel} output:\n${readable(data)}`);
    if (process[channel].eventsEnabled) events.publish({ type: 'log', ...this.#origin, data });
  }
}

function readable(data: Buffer): string {
  return isUtf8(data) ? data.toString() : `Undecodable: ${reprOfBytes(data)}`;
}

function hasPrefix({ logPrefix, logTimestamps }: ProcessSettings): boolean {
  return logPrefix !== undefined || logTimestamps;
}
