import { join } from 'node:path';
import { errorMessage } from '../../os/errors';
import { writeStateFile } from '../../os/state-files';
import type { Supervisor } from '../../supervisor/supervisor';
import { formatOverrides, readOverrides } from './file';
import { OverrideRefused, type OverrideState } from '../../supervisor/override-state';

/** Keeps the overrides in `statedir` or, without one, in the daemon's resources, which outlast a reload. */
export class OverrideStore {
  readonly #file: string | undefined;
  #inFile: OverrideState | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();
  readonly #supervisor: Supervisor;

  /** Throws a ConfigError if the file is there but unusable. */
  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    const { statedir } = supervisor.settings;
    this.#file = statedir === undefined ? undefined : join(statedir, 'overrides.ini');
    this.#inFile = this.#file === undefined ? undefined : readOverrides(this.#file);
  }

  get state(): OverrideState {
    return this.#inFile ?? this.#supervisor.resources.overrides;
  }

  /** Changes take turns, and one that cannot be saved has no effect. */
  change(edit: (state: OverrideState) => Partial<OverrideState>): Promise<void> {
    const changed = this.#lastChange.then(async () => {
      const state = { ...this.state, ...edit(this.state) };
      if (this.#file !== undefined) {
        await writeStateFile(this.#file, formatOverrides(state)).catch((error: unknown) => {
          throw new OverrideRefused('not saved', `cannot save the overrides: ${errorMessage(error)}`);
        });
        this.#inFile = state;
      }
      this.#supervisor.resources.overrides = state;
    });
    this.#lastChange = changed.catch(() => undefined);
    return changed;
  }

  async settled(): Promise<void> {
    await this.#lastChange;
  }
}
