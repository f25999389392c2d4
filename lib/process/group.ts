import type { GroupSettings, ProcessSettings } from '../config/settings';
import { Child } from './child';
import type { ProcessContext } from './context';
import { ManagedProcess } from './managed-process';
import type { SavedProcess } from './saved';

export const byPriority = (a: { settings: { priority: number } }, b: { settings: { priority: number } }): number =>
  a.settings.priority - b.settings.priority;

export class ProcessGroup {
  readonly #processes = new Map<string, ManagedProcess>();
  readonly #context: ProcessContext;

  constructor(
    public settings: GroupSettings,
    context: ProcessContext,
  ) {
    this.#context = context;
  }

  /** In the order in which they were added. */
  get processes(): ManagedProcess[] {
    return [...this.#processes.values()];
  }

  get byPriority(): ManagedProcess[] {
    return this.processes.sort(byPriority);
  }

  find(name: string): ManagedProcess | undefined {
    return this.#processes.get(name);
  }

  /** Does not start it. `inherited` is from a process that it replaces, which is down. */
  add(configured: ProcessSettings, inherited?: SavedProcess): ManagedProcess {
    const context = this.#context;
    let saved = inherited;
    let child: Child | undefined;
    for (const hooks of context.hooks) saved ??= hooks.restoreProcess?.(configured);
    const settings = saved?.earlierSettings ?? configured;
    for (const hooks of context.hooks) child ??= hooks.createChild?.(settings, saved?.child);
    const process = new ManagedProcess(settings, child ?? new Child(settings, context, saved?.child), context);
    if (saved) process.restore(saved);
    const namesake = this.#processes.get(settings.name);
    if (namesake) this.remove(namesake);
    this.#processes.set(settings.name, process);
    for (const hooks of this.#context.hooks) hooks.added?.(process);
    if (inherited) for (const hooks of this.#context.hooks) hooks.recorded?.(process);
    return process;
  }

  /** The process must be down. */
  remove(process: ManagedProcess): void {
    if (process.isRemoved) return;
    this.#processes.delete(process.settings.name);
    for (const hooks of this.#context.hooks) hooks.removed?.(process);
    process.dispose();
  }
}
