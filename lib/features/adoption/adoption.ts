// adopt=true
import { errorMessage } from '../../os/errors';
import { requirePidfds } from '../../os/pidfd';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { OVERRIDES } from '../overrides/row';
import { AdoptableChild } from './adoptable-child';
import { adoptionInfoOf } from './adoption-info';
import { AdoptionCandidates } from './candidates';
import type { StoredAdoption } from './format';
import { Recorder } from './recorder';
import { StateDirectory } from './state-directory';

export class Adoption implements Feature {
  readonly recorder: Recorder;
  /** Undefined if `adopt` was set by a reread, since it takes effect only at a reload. */
  readonly #directory: StateDirectory | undefined;
  /** What the last daemon left, until every group has been created. */
  #candidates: AdoptionCandidates | undefined;
  /** Set while the last daemon's unclaimed processes are being stopped. Spawns wait for it, to avoid two copies. */
  #stopping: Promise<void> | undefined;
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    const { adopt, statedir } = supervisor.settings;
    const recorder = (this.recorder = new Recorder(supervisor));
    if (!adopt || statedir === undefined) return;
    const directory = (this.#directory = new StateDirectory(statedir));
    supervisor.addHooks({
      restoreProcess: (settings) => {
        const group = supervisor.group(settings.groupName);
        return group && this.#candidates?.claim(settings, group.settings);
      },
      createChild(settings, saved) {
        const known = saved?.extension === undefined ? undefined : adoptionInfoOf(saved.extension);
        const adoptionInfo = known ?? { slot: directory.newSlot().base, run: undefined, exitSource: 'parent' };
        const scaled = known?.scaled ?? supervisor.attached(OVERRIDES)?.scaledCountOf(settings);
        return new AdoptableChild(settings, supervisor, { ...adoptionInfo, scaled }, saved);
      },
      added: (process) => {
        if (!(process.child instanceof AdoptableChild)) return;
        process.child.beforeSpawn = () => recorder.store(process);
        process.child.onNote = () => recorder.noteChange(process);
        if (this.#candidates?.storedBytes.has(process.settings)) recorder.noteChange(process);
      },
      recorded: (process) => recorder.noteChange(process),
      reconfigured: (process) => recorder.noteChange(process),
      removed: (process) => recorder.forget(process),
    });
    supervisor.addHooks({ beforeSpawn: () => this.#stopping }, 'predecessors');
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

  save(keep: KeepDescriptor): StoredAdoption {
    const lock = this.#directory?.lockDescriptor;
    return lock === undefined ? undefined : { lock: keep(lock) };
  }

  restore(saved: StoredAdoption): void {
    if (saved) this.#directory?.inheritLock(saved.lock);
  }

  async close(): Promise<void> {
    await this.#stopping;
    this.#directory?.close();
  }
}

export const attach = (supervisor: Supervisor): Adoption => new Adoption(supervisor);
