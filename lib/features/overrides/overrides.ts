import type { ProcessSettings } from '../../config/settings';
import { sameShape } from '../../formats/codec';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { Disabling } from './disabling';
import type { StoredOverrides } from './format';
import { Scaling, type ScaleOptions, type ScaleOutcome } from './scaling';
import type { OverrideState, ScaledCount } from '../../supervisor/override-state';
import { OverrideStore } from './store';

const OVERRIDE_STATE = sameShape<OverrideState, StoredOverrides>();

/** Get it with `supervisor.feature(OVERRIDES)`. A command that rejects with OverrideRefused has changed nothing. */
export class Overrides implements Feature {
  readonly #store: OverrideStore;
  readonly #scaling: Scaling;
  readonly #disabling: Disabling;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.#store = new OverrideStore(supervisor);
    this.#scaling = new Scaling(supervisor, this.#store);
    this.#disabling = new Disabling(supervisor, this.#store);
  }

  /** Resolves once new processes have been told to start, and surplus ones have stopped and are gone. */
  scale(program: string, numprocs: number, options: ScaleOptions = {}): Promise<ScaleOutcome> {
    return this.#scaling.scale(program, numprocs, options);
  }

  /** Takes a program, a process or `group:*`. Resolves to the processes once they have stopped. */
  disable(name: string): Promise<ManagedProcess[]> {
    return this.#disabling.disable(name);
  }

  /** Also starts those that were disabled and have `autostart`, unless told not to. */
  enable(name: string, { autostart = true } = {}): Promise<ManagedProcess[]> {
    return this.#disabling.enable(name, autostart);
  }

  /** Undefined unless its program is scaled. */
  scaledCountOf({ groupName, programName }: ProcessSettings): ScaledCount | undefined {
    return this.#store.state.scaled[`${groupName}:${programName}`];
  }

  isDisabled(process: ManagedProcess): boolean {
    return this.#disabling.isDisabled(process);
  }

  vetoUpgrade(): string | undefined {
    return this.#scaling.isShrinking ? 'a program is being scaled down' : undefined;
  }

  save(): StoredOverrides {
    return OVERRIDE_STATE.store(this.#store.state);
  }

  restore(saved: StoredOverrides): void {
    this.#supervisor.resources.overrides = OVERRIDE_STATE.load(saved);
  }

  close(): Promise<void> {
    return this.#store.settled();
  }
}

export const attach = (supervisor: Supervisor): Overrides => new Overrides(supervisor);
