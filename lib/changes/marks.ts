import type { Cancel } from '../os/clock';
import type { ManagedProcess } from '../process/managed-process';

/** What a change is about to do with a process, which its state does not show. */
export type Mark =
  /** It is about to be started, so what depends on it waits for that, unless it is up already. */
  | 'due'
  /** It may be about to be replaced, so what depends on it waits, whatever its state. */
  | 'outdated'
  /** It is being stopped, to be started again or replaced. */
  | 'restarting'
  /** It is being removed from a program that stays, so nothing depends on it any more. */
  | 'surplus'
  /** The change will deal with its failure, so that fails nothing which depends on it. */
  | 'watched';

export class Marks {
  onChanged: ((process: ManagedProcess) => void) | undefined;
  /** Counted, since two changes may give a process the same mark. */
  readonly #counts: Record<Mark, Map<ManagedProcess, number>> = {
    due: new Map(),
    outdated: new Map(),
    restarting: new Map(),
    surplus: new Map(),
    watched: new Map(),
  };

  has(mark: Mark, process: ManagedProcess): boolean {
    return this.#counts[mark].has(process);
  }

  /** Returns a function that takes the mark away again. Calling that twice does no harm. */
  add(mark: Mark, processes: readonly ManagedProcess[]): Cancel {
    const marked = [...processes];
    for (const process of marked) this.#count(mark, process, 1);
    return () => {
      for (const process of marked.splice(0)) this.#count(mark, process, -1);
    };
  }

  #count(mark: Mark, process: ManagedProcess, step: number): void {
    const counts = this.#counts[mark];
    const count = (counts.get(process) ?? 0) + step;
    if (count === 0) counts.delete(process);
    else counts.set(process, count);
    this.onChanged?.(process);
  }
}
