// What the daemon's children do. A command is `app ROLE [OPTION=NUMBER...]`.
import { SIGTERM, type Kernel, type OsProcess } from './machine/kernel';

export const APP = '/bin/app';
/** It is installed only once disturbances end. */
export const MISSING_APP = '/bin/missing';

const PROGRAM_ROLES = ['service', 'job', 'listener'] as const;
export type Role = (typeof PROGRAM_ROLES)[number] | 'pre_start' | 'pre_stop' | 'post_stop' | 'ready' | 'liveness';

/** Times are in milliseconds. */
export interface Options {
  /** Tells the editions of a command apart. */
  readonly version?: number;
  /** It exits by itself after this long, with `code`. */
  readonly runs?: number;
  readonly code?: number;
  readonly readyAfter?: number;
  /** From the stop signal to its exit. */
  readonly stopsAfter?: number;
  /** A process in its group outlives it by this long. */
  readonly lingers?: number;
}

export function commandOf(role: Role, options: Options = {}): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return [APP, role, ...given.map(([name, value]) => `${name}=${String(value)}`)].join(' ');
}

export function parseCommand([, role, ...words]: readonly string[]): { role: Role; options: Options } {
  const pairs = words.map((word) => word.split('='));
  return { role: role as Role, options: Object.fromEntries(pairs.map(([name = '', value]) => [name, Number(value)])) };
}

export interface Conditions {
  /** All disturbances have ended: services stay up, and all else succeeds. */
  readonly isCalm: boolean;
  readonly hooksFail: boolean;
  readonly childAt: (pid: number) => Child | undefined;
  readonly count: (what: string) => void;
}

export class Child {
  readonly role: Role;
  readonly options: Options;
  /** The full name of the process that it is, or is a hook or a check of. */
  readonly name: string;
  readonly isProgram: boolean;
  isReady = false;
  /** It answers no check, and no longer tells the watchdog that it is alive. */
  isHung = false;
  readonly #kernel: Kernel;
  readonly #conditions: Conditions;

  constructor(
    readonly process: OsProcess,
    kernel: Kernel,
    conditions: Conditions,
  ) {
    this.#kernel = kernel;
    this.#conditions = conditions;
    ({ role: this.role, options: this.options } = parseCommand(process.argv));
    const [group, name = ''] = ['GROUP', 'PROCESS'].map((part) => process.environment.get(`SUPERVISOR_${part}_NAME`));
    this.name = group === name ? name : `${group ?? ''}:${name}`;
    this.isProgram = PROGRAM_ROLES.some((role) => role === this.role);
  }

  get hasSucceeded(): boolean {
    return !this.process.isAlive && this.process.status === 0;
  }

  /** For a hook or a check. */
  get subject(): Child | undefined {
    return this.#conditions.childAt(Number(this.process.environment.get('SUPERVISOR_PROCESS_PID')));
  }

  run(): void {
    const options = this.#conditions.isCalm ? {} : this.options;
    if (this.isProgram) this.#runProgram(options);
    else this.#after(options.runs ?? 1, () => this.#kernel.exit(this.process, this.#passes() ? 0 : 1));
  }

  #passes(): boolean {
    if (this.role === 'ready') return this.subject?.isReady === true;
    if (this.#conditions.isCalm) return true;
    return this.role === 'liveness' ? this.subject?.isHung !== true : !this.#conditions.hooksFail && !this.options.code;
  }

  #runProgram({ runs, code = 0, readyAfter = 0, stopsAfter = 0, lingers }: Options): void {
    const { process } = this;
    const kernel = this.#kernel;
    process.onSignal = (signal) =>
      this.#after(stopsAfter, () => {
        if (lingers !== undefined) this.#leaveDescendant(lingers);
        kernel.terminate(process, signal);
      });
    this.#after(readyAfter, () => this.#becomeReady());
    if (this.role === 'job') this.#after(runs ?? 1, () => kernel.exit(process, this.#conditions.isCalm ? 0 : code));
    else if (runs !== undefined) this.#after(runs, () => !this.#conditions.isCalm && kernel.exit(process, code));
    const watchdog = Number(process.environment.get('WATCHDOG_USEC')) / 1000;
    if (watchdog > 0) this.#feedWatchdog(watchdog * 0.9);
  }

  #becomeReady(): void {
    this.isReady = true;
    this.process.print('READY\n');
    this.#notify('READY=1');
    if (this.role !== 'listener') return;
    const { inode } = this.process.file(0);
    inode.onWritten = () =>
      this.#after(5, () => {
        if (inode.take().length === 0) return;
        this.#conditions.count('listener handled an event');
        this.process.print('RESULT 2\nOKREADY\n');
      });
  }

  #feedWatchdog(period: number): void {
    this.#after(period, () => {
      if (!this.isHung || this.#conditions.isCalm) this.#notify('WATCHDOG=1');
      this.#feedWatchdog(period);
    });
  }

  #notify(text: string): void {
    const { environment, pid } = this.process;
    this.#kernel.socketAt(environment.get('NOTIFY_SOCKET') ?? '')?.datagrams.push({ text, pid });
  }

  #leaveDescendant(milliseconds: number): void {
    const descendant = Object.assign(this.#kernel.fork(this.process, []), { group: this.process.pid });
    this.#kernel.loop.after(milliseconds, () => this.#kernel.terminate(descendant, SIGTERM));
  }

  #after(milliseconds: number, task: () => void): void {
    this.#kernel.loop.after(milliseconds, () => this.process.isAlive && task());
  }
}
