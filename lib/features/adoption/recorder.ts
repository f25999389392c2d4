import { changesOf } from '../../changes/changes';
import { errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import type { SavedOutput } from '../../process/output';
import type { Supervisor } from '../../supervisor/supervisor';
import { SOCKETS } from '../sockets/row';
import { AdoptableChild } from './adoptable-child';

/** Keeps the state directory up to date. */
export class Recorder {
  readonly #changed = new Set<ManagedProcess>();
  #failing = false;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  /** One step can make several changes, which are stored together before anything else happens. */
  noteChange(process: ManagedProcess): void {
    if (this.#changed.size === 0) queueMicrotask(() => this.#storeChanged());
    this.#changed.add(process);
  }

  forget(process: ManagedProcess): void {
    this.#changed.delete(process);
    const { child } = process;
    if (child instanceof AdoptableChild) this.#reporting(() => child.slot.remove());
  }

  /** Throws. Buffered output and input are stored only if `final`: a daemon that goes on delivers them itself. */
  store(process: ManagedProcess, { final = false } = {}): void {
    const { settings, child } = process;
    // The change that was to start it again would die with this daemon.
    const isRestarting = process.state === 'STOPPING' && changesOf(this.#supervisor).marks.has('restarting', process);
    const record = isRestarting ? { ...process.record, restartDue: true } : process.record;
    const group = this.#supervisor.group(settings.groupName)?.settings;
    if (!group || !(child instanceof AdoptableChild)) return;
    const leaving = this.#supervisor.shuttingDown && !process.isStarted;
    const output = ({ logfile, bytes, route }: SavedOutput) => ({ logfile, bytes, route: final ? route : undefined });
    child.slot.write({
      ...{ settings, record, leaving, run: child.run, scaled: child.scaled },
      groupKind: group.kind,
      socket: group.kind === 'fastcgi' ? group.socket : undefined,
      heldSockets: settings.listen && this.#supervisor.attached(SOCKETS)?.describe(settings),
      stdout: output(child.stdout.save()),
      stderr: output(child.stderr.save()),
      unsentInput: (final ? child.stdin?.unsent : undefined) ?? Buffer.alloc(0),
    });
  }

  storeFinal(): void {
    this.#changed.clear();
    for (const process of this.#supervisor.processes) this.#reporting(() => this.store(process, { final: true }));
  }

  #storeChanged(): void {
    for (const process of this.#changed) this.#reporting(() => this.store(process));
    this.#changed.clear();
  }

  #reporting(work: () => void): void {
    try {
      work();
      this.#failing = false;
    } catch (error) {
      if (!this.#failing) this.#supervisor.log.write('error', `cannot write to the statedir: ${errorMessage(error)}`);
      this.#failing = true;
    }
  }
}
