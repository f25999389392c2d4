import { ConfigError } from '../../config/errors';
import { MOST_PROCESSES } from '../../config/keys/program';
import type { ProcessSettings, ProgramSettings } from '../../config/settings';
import { errorMessage } from '../../os/errors';
import type { ProcessGroup } from '../../process/group';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { OverrideRefused, type OverrideState } from '../../supervisor/override-state';
import type { OverrideStore } from './store';

/** Full names of processes. */
export interface ScaleOutcome {
  readonly added: string[];
  readonly removed: string[];
}

export interface ScaleOptions {
  /** Surplus processes are left to end by themselves, and are not waited for. */
  readonly lazy?: boolean;
  /** New processes start only by `autostart`, even if the others are running. */
  readonly idle?: boolean;
}

interface Plan {
  /** `group:program` */
  readonly key: string;
  readonly group: ProcessGroup;
  readonly configured: number;
  readonly wanted: readonly ProcessSettings[];
}

const without = (scaled: OverrideState['scaled'], keys: readonly string[]) =>
  Object.fromEntries(Object.entries(scaled).filter(([key]) => !keys.includes(key)));

/** Adds and removes processes, but leaves the group's settings as they were read, so that `reread` sees no change. */
export class Scaling {
  /** Stopping, and then to be removed. */
  readonly #surplus = new Set<ManagedProcess>();
  readonly #supervisor: Supervisor;
  readonly #store: OverrideStore;

  constructor(supervisor: Supervisor, store: OverrideStore) {
    this.#supervisor = supervisor;
    this.#store = store;
    supervisor.addHooks({
      processesOf: (group, program) => this.#processesOf(`${group.name}:${program.name}`, program),
      forbidsStart: (process) => (this.#surplus.has(process) ? 'being removed' : undefined),
    });
  }

  get isShrinking(): boolean {
    return this.#surplus.size > 0;
  }

  async scale(program: string, numprocs: number, options: ScaleOptions): Promise<ScaleOutcome> {
    const plans = this.#plan(program, numprocs);
    const keys = plans.map(({ key }) => key);
    const differing = plans.filter(({ configured }) => configured !== numprocs);
    const counts = Object.fromEntries(differing.map(({ key, configured }) => [key, { numprocs, configured }]));
    await this.#store.change(({ scaled }) => ({ scaled: { ...without(scaled, keys), ...counts } }));
    this.#supervisor.log.write('info', `scaled: ${program} to numprocs=${numprocs}`);
    // A group may have been removed while the change was being saved.
    const current = plans.filter(({ group }) => this.#supervisor.group(group.settings.name) === group);
    const outcomes = await Promise.all(current.map((plan) => this.#apply(program, plan, options)));
    return { added: outcomes.flatMap(({ added }) => added), removed: outcomes.flatMap(({ removed }) => removed) };
  }

  /** A program can be a member of several groups. */
  #plan(name: string, numprocs: number): Plan[] {
    const plans = this.#supervisor.groups.flatMap((group) => {
      const program = group.settings.programs.find((each) => each.name === name);
      if (!program) return [];
      const wanted = rescale(group, program, numprocs);
      return { key: `${group.settings.name}:${name}`, group, configured: program.processes.length, wanted };
    });
    if (plans.length === 0) throw new OverrideRefused('unknown name', name);
    const others = this.#supervisor.processes.filter(({ settings }) => settings.programName !== name);
    if (others.length + plans.length * numprocs > MOST_PROCESSES) {
      throw new OverrideRefused('bad count', `there would be more processes than the limit of ${MOST_PROCESSES}`);
    }
    return plans;
  }

  async #apply(program: string, { group, wanted }: Plan, { lazy, idle }: ScaleOptions): Promise<ScaleOutcome> {
    const names = new Set(wanted.map(({ name }) => name));
    const present = group.processes.filter(({ settings }) => settings.programName === program);
    const surplus = present.filter(({ settings }) => !names.has(settings.name));
    const isInService = present.some((process) => process.isStarted && !process.settings.oneshot);
    const reprieved = present.filter((process) => names.has(process.settings.name) && this.#surplus.delete(process));
    const added = wanted.filter(({ name }) => !group.find(name)).map((settings) => group.add(settings));
    if (isInService && !idle) for (const process of added) process.start();
    else group.autostart(added);
    for (const process of reprieved) if (!process.isStarted) process.restart();
    await Promise.all(surplus.map((process) => this.#retire(group, process, lazy)));
    const removed = surplus.filter((process) => group.find(process.settings.name) !== process);
    const fullNames = (processes: ManagedProcess[]) => processes.map(({ fullName }) => fullName);
    return { added: fullNames([...reprieved, ...added]), removed: fullNames(removed) };
  }

  async #retire(group: ProcessGroup, process: ManagedProcess, lazy = false): Promise<void> {
    this.#surplus.add(process);
    if (lazy && !process.isDown) {
      const unwatch = process.watch(() => {
        if (!process.isDown) return;
        unwatch();
        if (this.#surplus.has(process)) void this.#retire(group, process);
      });
      return;
    }
    await process.stopAndWait();
    if (this.#surplus.delete(process)) group.remove(process);
  }

  #processesOf(key: string, program: ProgramSettings): readonly ProcessSettings[] | undefined {
    const override = this.#store.state.scaled[key];
    if (!override) return undefined;
    try {
      if (override.configured !== program.processes.length) throw new Error('numprocs has changed in the config');
      return program.withNumprocs(override.numprocs);
    } catch (error) {
      const warn = (message: string) => this.#supervisor.log.write('warn', message);
      warn(`${program.name} is no longer scaled to ${override.numprocs}: ${errorMessage(error)}`);
      this.#store
        .change(({ scaled }) => ({ scaled: without(scaled, [key]) }))
        .catch((failure: unknown) => warn(errorMessage(failure)));
      return undefined;
    }
  }
}

function rescale(group: ProcessGroup, program: ProgramSettings, numprocs: number): readonly ProcessSettings[] {
  if (numprocs < 0) throw new OverrideRefused('bad count', 'numprocs cannot be negative');
  try {
    const wanted = program.withNumprocs(numprocs);
    const taken = wanted.find(({ name }) => (group.find(name)?.settings.programName ?? program.name) !== program.name);
    if (taken) throw new OverrideRefused('bad count', `another program of the group has a process ${taken.name}`);
    return wanted;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new OverrideRefused('bad count', [error.message, error.problems[0]?.hint].filter(Boolean).join('. '));
  }
}
