// adopt=true
import { errorMessage } from '../../os/errors';
import { requirePidfds } from '../../os/pidfd';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { AdoptableChild, type AdoptionInfo } from './adoptable-child';
import { AdoptionCandidates } from './candidates';
import { Recorder } from './recorder';
import { StateDirectory } from './state-directory';

export class Adoption implements Feature {
  readonly recorder: Recorder;
  /** Undefined if only a later reading of the config has `adopt`, which takes a reload. */
  readonly #directory: StateDirectory | undefined;
  /** Until all groups exist. */
  #candidates: AdoptionCandidates | undefined;
  /** Nothing is spawned while what it may replace is still being stopped. */
  #stopping: Promise<void> | undefined;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    const { adopt, statedir } = supervisor.settings;
    const recorder = (this.recorder = new Recorder(supervisor));
    if (!adopt || statedir === undefined) return;
    const directory = (this.#directory = new StateDirectory(statedir));
    supervisor.hooks.push({
      restoreProcess: (settings) => {
        const group = supervisor.group(settings.groupName);
        return group && this.#candidates?.claim(settings, group.settings);
      },
      createChild(settings, saved) {
        const known = saved?.more as AdoptionInfo | undefined;
        const adoptionInfo = known ?? { slot: directory.newSlot().base, run: undefined, tie: 'parent' };
        return new AdoptableChild(settings, supervisor, adoptionInfo, saved);
      },
      added: (process) => {
        if (process.child instanceof AdoptableChild) process.child.beforeSpawn = () => recorder.store(process);
        if (this.#candidates?.storedBytes.has(process.settings)) recorder.noteChange(process);
      },
      recorded: (process) => recorder.noteChange(process),
      removed: (process) => recorder.forget(process),
    });
    // Before a pre_start_hook, too.
    supervisor.hooks.unshift({ beforeSpawn: () => this.#stopping });
    supervisor.events.subscribe((event) => {
      if (event.type !== 'supervisor' || event.change !== 'RUNNING') return;
      this.#stopping = this.#candidates?.stopUnclaimed()?.then(() => (this.#stopping = undefined));
      this.#candidates = undefined;
    });
  }

  async prepare(): Promise<void> {
    if (!this.#directory || this.#directory.lockDescriptor !== undefined) return;
    try {
      requirePidfds();
    } catch (error) {
      throw new Error(`adopt=true needs the pidfds of Linux 5.3 or later: ${errorMessage(error)}`, { cause: error });
    }
    const found = await this.#directory.open().catch((error: unknown) => {
      throw new Error(`Cannot use the statedir ${this.#supervisor.settings.statedir ?? ''}: ${errorMessage(error)}`);
    });
    if (found.length > 0) this.#candidates = new AdoptionCandidates(this.#supervisor, found);
  }

  vetoUpgrade(): string | undefined {
    return this.#stopping && 'programs of the last daemon are still being stopped';
  }

  save(keep: KeepDescriptor): { lock: number } | undefined {
    const lock = this.#directory?.lockDescriptor;
    return lock === undefined ? undefined : { lock: keep(lock) };
  }

  restore(saved: { lock: number } | undefined): void {
    if (saved) this.#directory?.inheritLock(saved.lock);
  }

  async close(): Promise<void> {
    await this.#stopping;
    this.#directory?.close();
  }
}

export const attach = (supervisor: Supervisor): Adoption => new Adoption(supervisor);
