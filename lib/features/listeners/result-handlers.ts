import { dirname } from 'node:path';
import { LinePrefixer } from '../../logs/line-prefixer';
import type { LogWriter } from '../../logs/log-writer';
import { NO_ROTATION } from '../../logs/target';
import { loadFunction } from '../../config/load-plugin';
import type { Supervisor } from '../../supervisor/supervisor';

export interface HandledEvent {
  /** Such as `PROCESS_STATE_EXITED`. */
  readonly name: string;
  readonly serial: number;
  /** As the listener got it. */
  readonly payload: Buffer;
}

/** Judges a listener's result. `false` has the event sent again; an exception also retires the listener. */
export type ResultHandler = (event: HandledEvent, result: Buffer) => boolean | undefined;

const OK = Buffer.from('OK');

const DEFAULT_HANDLER = 'supervisor.dispatchers:default_handler';
const STDOUT_HANDLER = 'supervisor_stdout:event_handler';
export const BUILT_IN_HANDLERS = [DEFAULT_HANDLER, STDOUT_HANDLER];

/** Loads the handlers that a config names, and holds what the built-in ones need. */
export class ResultHandlers {
  #stdout: LogWriter | undefined;

  readonly #loaded = new Map<string, ResultHandler>([
    [DEFAULT_HANDLER, (_, result) => result.equals(OK)],
    [STDOUT_HANDLER, (_, result) => this.#printProcessLog(result)],
  ]);
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  async load(spec: string, configFile: string): Promise<void> {
    if (this.#loaded.has(spec)) return;
    const handler = await loadFunction(spec, dirname(configFile));
    this.#loaded.set(spec, handler as ResultHandler);
  }

  get(spec: string): ResultHandler {
    const handler = this.#loaded.get(spec);
    if (!handler) throw new Error(`internal error: the result handler ${spec} was not loaded`);
    return handler;
  }

  close(): void {
    this.#stdout?.close();
  }

  /** That listener echoes each PROCESS_LOG payload, and expects it printed as `name channel | line`. */
  #printProcessLog(result: Buffer): true {
    const headerEnd = result.indexOf('\n');
    const header = result.toString('utf8', 0, Math.max(headerEnd, 0));
    const field = (name: string) => new RegExp(`(?:^| )${name}:(\\S*)`).exec(header)?.[1] ?? '';
    const lines = new LinePrefixer(() => `${field('processname')} ${field('channel')} | `);
    this.#stdout ??= this.#supervisor.logTargets.open('/dev/stdout', NO_ROTATION);
    this.#stdout.write(Buffer.concat([lines.push(result.subarray(headerEnd + 1)), lines.end()]));
    return true;
  }
}
