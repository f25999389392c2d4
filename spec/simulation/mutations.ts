// Faults to put into the product as it is bundled. `npm run simulate -- --mutations` fails unless each is caught.

export interface Mutation {
  readonly name: string;
  readonly file: string;
  /** Text that occurs once in the file. */
  readonly from: string;
  readonly to: string;
}

export const MUTATIONS: readonly Mutation[] = [
  {
    name: 'update ignores dependencies',
    file: 'lib/changes/plan-update.ts',
    from: 'for (const name of replaced) stages[last]?.started.push(name);',
    to: 'for (const name of replaced) stages[index]?.started.push(name);',
  },
  {
    name: "the stock client's update starts a program before its changed job",
    file: 'lib/changes/separate-calls.ts',
    from: 'if (graph) this.#expectReplacements(graph, processes);',
    to: '',
  },
  {
    name: 'automatic starts wait for no change',
    file: 'lib/changes/changes.ts',
    from: 'if (this.#isFree(process)) action(process);',
    to: 'if (true) action(process);',
  },
  {
    name: 'enable and disable do not take turns',
    file: 'lib/features/overrides/disabling.ts',
    from: '(action, claims,',
    to: '(action, new Scope(),',
  },
  {
    name: 'reload does not take its turn',
    file: 'daemon/service.ts',
    from: 'Scope.everything()',
    to: 'new Scope()',
  },
  {
    name: 'stop does not wait for post_stop_hook',
    file: 'rpc/methods/stopping.ts',
    from: '(process.isDown && !process.cleanup)',
    to: 'process.isDown',
  },
  {
    name: 'an earlier change starts what has been stopped',
    file: 'lib/changes/changes.ts',
    from: 'change.stopped.addAll(names);',
    to: '',
  },
  {
    name: 'ready_timeout skips pre_stop_hook',
    file: 'lib/process/managed-process.ts',
    from: 'this.#awaitStopHooks(() => startFailed(error));',
    to: 'startFailed(error);',
  },
];
