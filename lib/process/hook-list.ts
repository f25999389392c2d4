import type { Cancel } from '../os/clock';
import type { ProcessHooks } from './hooks';

/** Hooks run stage by stage in this order, whenever their feature was attached. */
export const HOOK_STAGES = [
  // In a cluster, nothing is done for a start until this instance owns the process.
  'ownership',
  // A program's own hooks run while what it depends on is up.
  'dependencies',
  // Not even a pre_start_hook runs while the last daemon's copy of a program is being stopped.
  'predecessors',
  // Features in this stage must not depend on each other's order.
  'default',
  // What is told to other machines includes all that the other stages have done.
  'reporting',
] as const;

export type HookStage = (typeof HOOK_STAGES)[number];

export class HookList {
  #entries: readonly { readonly hooks: ProcessHooks; readonly rank: number }[] = [];
  #inOrder: readonly ProcessHooks[] = [];

  /** By stage, and within one in the order added. */
  get inOrder(): readonly ProcessHooks[] {
    return this.#inOrder;
  }

  add(hooks: ProcessHooks, stage: HookStage): Cancel {
    const entry = { hooks, rank: HOOK_STAGES.indexOf(stage) };
    this.#entries = [...this.#entries, entry].sort((a, b) => a.rank - b.rank);
    this.#inOrder = this.#entries.map((each) => each.hooks);
    return () => {
      this.#entries = this.#entries.filter((each) => each !== entry);
      this.#inOrder = this.#entries.map((each) => each.hooks);
    };
  }
}
