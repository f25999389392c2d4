import type { StateChange } from '../../events/events';
import { describeExit } from '../../os/exit-status';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import type { JournalEntry } from './types';

/** The limit is per process, so that one crash loop cannot push out the entries of the others. */
const ENTRIES_PER_PROCESS = 30;

function detailOf({ record }: ManagedProcess, { from, to, pid, expected }: StateChange): string {
  const exit = record.lastExit ? describeExit(record.lastExit) : '';
  if (to === 'BACKOFF' || to === 'FATAL') return record.spawnError;
  if (to === 'EXITED') return `${exit}, ${expected ? 'expected' : 'not expected'}`;
  if (to === 'STOPPED') return from === 'STOPPING' ? exit : '';
  return pid === 0 ? '' : `pid ${pid}`;
}

/** The latest changes of state. */
export class Journal implements Feature {
  readonly #entries = new Map<ManagedProcess, JournalEntry[]>();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    supervisor.addHooks({
      added: (process) => this.#follow(process),
      removed: (process) => this.#entries.delete(process),
    });
    for (const process of supervisor.processes) this.#follow(process);
  }

  close(): void {
    this.#entries.clear();
  }

  /** Newest first. */
  latest(processes: readonly ManagedProcess[], limit: number): JournalEntry[] {
    const entries = processes.flatMap((process) => this.#entries.get(process) ?? []);
    return entries
      .reverse()
      .sort((a, b) => b.time - a.time)
      .slice(0, limit);
  }

  #follow(process: ManagedProcess): void {
    const entries: JournalEntry[] = [];
    const { name, groupName: group } = process.settings;
    this.#entries.set(process, entries);
    process.watch((change) => {
      const time = this.#supervisor.clock.wallTime() / 1000;
      const entry = { time, name, group, from_state: change.from, state: change.to, detail: detailOf(process, change) };
      if (entries.push(entry) > ENTRIES_PER_PROCESS) entries.shift();
    });
  }
}

export const attach = (supervisor: Supervisor): Journal => new Journal(supervisor);
