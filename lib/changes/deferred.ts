import type { Cancel } from '../os/clock';
import { errorDetail } from '../os/errors';
import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import type { Scope } from './scope';

interface Request {
  readonly process: ManagedProcess;
  readonly action: (current: ManagedProcess) => void;
  /** Called once the request has been carried out or dropped. */
  readonly onDone?: Cancel;
  /** Gains the names that are stopped while the request waits. */
  readonly stopped?: Scope;
}

const keyOf = ({ settings }: ManagedProcess, cause: string) => `${cause} ${settings.groupName}:${settings.name}`;

/** What features wanted to do to a process while a change had it. Each is kept once, however often it is asked for. */
export class DeferredRequests {
  readonly #requests = new Map<string, Request>();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  get isEmpty(): boolean {
    return this.#requests.size === 0;
  }

  add(cause: string, request: Request): void {
    const key = keyOf(request.process, cause);
    this.#requests.get(key)?.onDone?.();
    this.#requests.set(key, request);
  }

  cancel(process: ManagedProcess, cause: string): void {
    const request = this.#requests.get(keyOf(process, cause));
    this.#requests.delete(keyOf(process, cause));
    request?.onDone?.();
  }

  drop(names: Scope): void {
    for (const [key, { process, onDone, stopped }] of this.#requests) {
      stopped?.addAll(names);
      if (!names.has(process.settings.groupName, process.settings.name)) continue;
      this.#requests.delete(key);
      onDone?.();
    }
  }

  /** Each goes to the process that has the name by now, if there is one. */
  runIf(isFree: (process: ManagedProcess) => boolean): void {
    for (const [key, request] of [...this.#requests]) {
      const { groupName, name } = request.process.settings;
      const current = this.#supervisor.group(groupName)?.find(name);
      if (this.#requests.get(key) !== request || !isFree(current ?? request.process)) continue;
      this.#requests.delete(key);
      try {
        if (current) request.action(current);
      } catch (error) {
        this.#supervisor.log.write('critical', `internal error in ${key}: ${errorDetail(error)}`);
      }
      request.onDone?.();
    }
  }
}
