import type { Cancel } from '../os/clock';
import { errorDetail } from '../os/errors';
import type { ManagedProcess } from '../process/managed-process';
import type { Supervisor } from '../supervisor/supervisor';
import type { Scope } from './scope';

interface Request {
  readonly process: ManagedProcess;
  readonly action: (current: ManagedProcess) => void;
  readonly onDone: Cancel | undefined;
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

  /** `onDone` is called once the request has been carried out or dropped. */
  add(process: ManagedProcess, cause: string, action: Request['action'], onDone?: Cancel): void {
    this.#requests.get(keyOf(process, cause))?.onDone?.();
    this.#requests.set(keyOf(process, cause), { process, action, onDone });
  }

  cancel(process: ManagedProcess, cause: string): void {
    const request = this.#requests.get(keyOf(process, cause));
    this.#requests.delete(keyOf(process, cause));
    request?.onDone?.();
  }

  drop(stopped: Scope): void {
    for (const [key, { process, onDone }] of this.#requests) {
      if (!stopped.has(process.settings.groupName, process.settings.name)) continue;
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
