import { isMet } from '../../changes/conditions';
import { SetsByName, type DependencyGraph } from '../../changes/graph';
import type { Marks } from '../../changes/marks';
import { describeExit } from '../../os/exit-status';
import { StartRefused } from '../../process/hooks';
import type { ManagedProcess } from '../../process/managed-process';
import { isExpected } from '../../process/restart-policy';

const NAMES_IN_NOTE = 5;

type Verdict = 'met' | 'awaited' | 'failed';

interface Wait {
  /** The index in `dependsOn` of the name that it is waiting for. */
  at: number;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

/** For a dependency that is not met: why waiting for it is pointless. */
function failureOf({ state, isDown, forbidden, settings, record }: ManagedProcess): string | undefined {
  const { phase, lastExit } = record;
  if (forbidden && isDown) return `is ${forbidden}`;
  if (phase.kind === 'exited' && lastExit && !isExpected(settings, lastExit))
    return `failed (${describeExit(lastExit)})`;
  return state === 'FATAL' || state === 'UNKNOWN' ? `is ${state}` : undefined;
}

/** Processes by the names of their programs and of their groups. */
class Tally {
  readonly #byProgram = new SetsByName<ManagedProcess>();
  readonly #byGroup = new SetsByName<ManagedProcess>();

  /** Returns whether that has changed anything. */
  set(process: ManagedProcess, isIncluded: boolean): boolean {
    const { programName, groupName } = process.settings;
    if (isIncluded === (this.#byProgram.get(programName)?.has(process) === true)) return false;
    this.#byProgram[isIncluded ? 'addTo' : 'deleteFrom'](programName, process);
    this.#byGroup[isIncluded ? 'addTo' : 'deleteFrom'](groupName, process);
    return true;
  }

  /** Undefined if there are none. */
  named(name: string, graph: DependencyGraph): ReadonlySet<ManagedProcess> | undefined {
    return (graph.isProgram(name) ? this.#byProgram : this.#byGroup).get(name);
  }
}

/** Holds each start until its dependencies are met. A change of state costs only the waits that it can end. */
export class StartOrder {
  readonly #unmet = new Tally();
  readonly #failed = new Tally();
  readonly #waits = new Map<ManagedProcess, Wait>();
  readonly #changedNames = new Set<string>();
  readonly #changedWaits = new Set<ManagedProcess>();
  #isReviewDue = false;
  readonly #graph: DependencyGraph;
  readonly #marks: Marks;

  constructor(graph: DependencyGraph, marks: Marks) {
    this.#graph = graph;
    this.#marks = marks;
  }

  awaitDependencies(process: ManagedProcess, cancelled: AbortSignal): Promise<void> | undefined {
    const at = process.settings.dependsOn.findIndex((name) => !this.#isNameMet(name));
    if (at < 0) return undefined;
    process.statusNote = () => this.#describe(process);
    cancelled.addEventListener('abort', () => this.#endWait(process));
    return new Promise((resolve, reject) => {
      this.#waits.set(process, { at, resolve, reject });
      this.reviewWait(process);
    });
  }

  /** After any change to a process that others may depend on. */
  review(process: ManagedProcess): void {
    const verdict = this.#verdictOn(process);
    const changes = [this.#unmet.set(process, verdict !== 'met'), this.#failed.set(process, verdict === 'failed')];
    if (changes.includes(true)) for (const name of this.#graph.namesOf(process)) this.reviewName(name);
  }

  reviewName(name: string): void {
    if (this.#waits.size === 0) return;
    this.#changedNames.add(name);
    this.#reviewSoon();
  }

  reviewWait(process: ManagedProcess): void {
    if (!this.#waits.has(process)) return;
    this.#changedWaits.add(process);
    this.#reviewSoon();
  }

  #verdictOn(process: ManagedProcess): Verdict {
    const marks = this.#marks;
    if (!this.#graph.has(process) || marks.has('surplus', process)) return 'met';
    const isDue = marks.has('due', process) && !process.isStarted;
    if (isDue || marks.has('outdated', process) || marks.has('restarting', process)) return 'awaited';
    if (isMet(process)) return 'met';
    return failureOf(process) === undefined || marks.has('watched', process) ? 'awaited' : 'failed';
  }

  #isNameMet(name: string): boolean {
    return this.#graph.named(name) !== undefined && !this.#unmet.named(name, this.#graph);
  }

  /** Once per turn of the event loop, so that only the outcome of several steps counts. */
  #reviewSoon(): void {
    if (this.#isReviewDue) return;
    this.#isReviewDue = true;
    setImmediate(() => {
      this.#isReviewDue = false;
      for (const process of this.#changedWaits) this.#judge(process, process.settings.dependsOn);
      for (const name of this.#changedNames) {
        const isUnderWay = this.#unmet.named(name, this.#graph) && !this.#failed.named(name, this.#graph);
        if (!isUnderWay) for (const process of this.#graph.needing(name)) this.#judge(process, [name]);
      }
      this.#changedWaits.clear();
      this.#changedNames.clear();
    });
  }

  /** `changed` are the names that may have failed. */
  #judge(process: ManagedProcess, changed: readonly string[]): void {
    const wait = this.#waits.get(process);
    if (!wait) return;
    const failure = changed.map((name) => this.#failureOfName(name, process)).find(Boolean);
    if (failure === undefined && this.#isStillWaiting(process, wait)) return;
    this.#endWait(process);
    if (failure === undefined) wait.resolve();
    else wait.reject(new StartRefused(`dependency ${failure}`));
  }

  /** Goes on from the name that it last waited for, and round to the start, since those before it may have stopped. */
  #isStillWaiting({ settings: { dependsOn } }: ManagedProcess, wait: Wait): boolean {
    for (let step = 0; step < dependsOn.length; step++) {
      const at = (wait.at + step) % dependsOn.length;
      if (this.#isNameMet(dependsOn[at] ?? '')) continue;
      wait.at = at;
      return true;
    }
    return false;
  }

  #failureOfName(name: string, dependent: ManagedProcess): string | undefined {
    const [failed] = this.#failed.named(name, this.#graph) ?? [];
    if (failed) return `${failed.fullName} ${failureOf(failed) ?? 'has failed'}`;
    // A change that waits for the dependent could otherwise never end.
    return this.#marks.has('watched', dependent) && !this.#graph.named(name) ? `${name} is not in use` : undefined;
  }

  #endWait(process: ManagedProcess): void {
    if (this.#waits.delete(process)) process.statusNote = '';
  }

  #describe({ settings }: ManagedProcess): string {
    const names: string[] = [];
    let count = 0;
    for (const name of settings.dependsOn) {
      const isInUse = this.#graph.named(name) !== undefined;
      const unmet = isInUse ? this.#unmet.named(name, this.#graph) : new Set([{ fullName: `${name} (not in use)` }]);
      count += unmet?.size ?? 0;
      for (const { fullName } of unmet ?? []) {
        if (names.length === NAMES_IN_NOTE) break;
        names.push(fullName);
      }
    }
    if (count === 0) return '';
    return `waiting for ${names.join(', ')}${count > names.length ? ` and ${count - names.length} more` : ''}`;
  }
}
