import { isDeepStrictEqual } from 'node:util';
import { changesOf } from '../../changes/changes';
import { GROUP_ITSELF, type Change } from '../../changes/queue';
import { Scope } from '../../changes/scope';
import { ConfigError } from '../../config/errors';
import { MOST_PROCESSES } from '../../config/keys/program';
import type { ProcessSettings, ProgramSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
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
  /** Stopping, and then to be removed. Each has a function that takes its mark away. */
  readonly #surplus = new Map<ManagedProcess, Cancel>();
  readonly #supervisor: Supervisor;
  readonly #store: OverrideStore;

  constructor(supervisor: Supervisor, store: OverrideStore) {
    this.#supervisor = supervisor;
    this.#store = store;
    supervisor.addHooks({
      processesOf: (group, program) => {
        const scaled = this.#scaled(`${group.name}:${program.name}`, program);
        return typeof scaled === 'string' ? undefined : scaled;
      },
      groupChanged: (name) => this.#dropOutdated(name),
      removed: (process) => void this.#reprieve(process),
      forbidsStart: (process) => (this.#surplus.has(process) ? 'being removed' : undefined),
    });
  }

  get isShrinking(): boolean {
    return this.#surplus.size > 0;
  }

  scale(program: string, numprocs: number, options: ScaleOptions): Promise<ScaleOutcome> {
    const claims = new Scope();
    for (const { settings } of this.#supervisor.groups) {
      if (settings.programs.some(({ name }) => name === program))
        claims.add(settings.name, GROUP_ITSELF).add(settings.name, program);
    }
    return changesOf(this.#supervisor).run('scale', claims, (change) =>
      this.#scale(program, numprocs, options, change),
    );
  }

  async #scale(program: string, numprocs: number, options: ScaleOptions, change: Change): Promise<ScaleOutcome> {
    const plans = this.#plan(program, numprocs).filter(({ group }) => change.claims.hasGroup(group.settings.name));
    const keys = plans.map(({ key }) => key);
    const differing = plans.filter(({ configured }) => configured !== numprocs);
    const counts = Object.fromEntries(differing.map(({ key, configured }) => [key, { numprocs, configured }]));
    await this.#store.change(({ scaled }) => ({ scaled: { ...without(scaled, keys), ...counts } }));
    this.#supervisor.log.write('info', `scaled: ${program} to numprocs=${numprocs}`);
    const outcomes = await Promise.all(plans.map((plan) => this.#apply(program, plan, options, change)));
    return { added: outcomes.flatMap(({ added }) => added), removed: outcomes.flatMap(({ removed }) => removed) };
  }

  /** A program can be a member of several groups. */
  #plan(name: string, numprocs: number): Plan[] {
    const plans = this.#supervisor.groups.flatMap((group) => {
      const program = group.settings.programs.find((each) => each.name === name);
      if (!program) return [];
      const wanted = rescale(group, this.#asLastRead(group, program), numprocs);
      return { key: `${group.settings.name}:${name}`, group, configured: program.processes.length, wanted };
    });
    if (plans.length === 0) throw new OverrideRefused('unknown name', name);
    const others = this.#supervisor.processes.filter(({ settings }) => settings.programName !== name);
    if (others.length + plans.length * numprocs > MOST_PROCESSES) {
      throw new OverrideRefused('bad count', `there would be more processes than the limit of ${MOST_PROCESSES}`);
    }
    return plans;
  }

  /** After an upgrade, a program whose section had been edited can be scaled only from a reading without that edit. */
  #asLastRead({ settings }: ProcessGroup, program: ProgramSettings): ProgramSettings {
    const group = this.#supervisor.config.groups.find(({ name }) => name === settings.name);
    const read = group?.programs.find(({ name }) => name === program.name);
    return read?.processes.length && isDeepStrictEqual(read.processes, program.processes) ? read : program;
  }

  async #apply(
    program: string,
    { group, wanted }: Plan,
    { lazy, idle }: ScaleOptions,
    change: Change,
  ): Promise<ScaleOutcome> {
    const changes = changesOf(this.#supervisor);
    const names = new Set(wanted.map(({ name }) => name));
    const present = group.processes.filter(({ settings }) => settings.programName === program);
    const surplus = present.filter(({ settings }) => !names.has(settings.name));
    const isInService = present.some((process) => process.isStarted && !process.settings.oneshot);
    const reprieved = present.filter((process) => names.has(process.settings.name) && this.#reprieve(process));
    const added = wanted.filter(({ name }) => !group.find(name)).map((settings) => group.add(settings));
    if (isInService && !idle) changes.start(added, change);
    else changes.autostart(added, change);
    changes.start(
      reprieved.filter((process) => !process.isStarted),
      change,
    );
    await Promise.all(surplus.map((process) => this.#retire(group, process, lazy)));
    const removed = surplus.filter((process) => process.isRemoved);
    const fullNames = (processes: ManagedProcess[]) => processes.map(({ fullName }) => fullName);
    return { added: fullNames([...reprieved, ...added]), removed: fullNames(removed) };
  }

  async #retire(group: ProcessGroup, process: ManagedProcess, lazy = false): Promise<void> {
    if (!this.#surplus.has(process))
      this.#surplus.set(process, changesOf(this.#supervisor).marks.add('surplus', [process]));
    const isGone = () => process.isDown && process.state !== 'UNKNOWN';
    if (lazy && !isGone()) {
      const unwatch = process.watch(() => {
        if (!isGone()) return;
        unwatch();
        if (this.#surplus.has(process)) void this.#retire(group, process);
      });
      return;
    }
    await changesOf(this.#supervisor).stopAndWait(process);
    // One that cannot be signalled stays listed, since it is still running.
    if (process.state === 'UNKNOWN') return this.#retire(group, process, true);
    if (this.#surplus.has(process)) group.remove(process);
  }

  /** Returns whether it was to be removed. */
  #reprieve(process: ManagedProcess): boolean {
    this.#surplus.get(process)?.();
    return this.#surplus.delete(process);
  }

  /** Its processes if it is scaled, or why it can no longer be. */
  #scaled(key: string, program: ProgramSettings): readonly ProcessSettings[] | string | undefined {
    const override = this.#store.state.scaled[key];
    if (!override) return undefined;
    try {
      if (override.configured !== program.processes.length) throw new Error('numprocs has changed in the config');
      return program.withNumprocs(override.numprocs);
    } catch (error) {
      return `${program.name} is no longer scaled to ${override.numprocs}: ${errorMessage(error)}`;
    }
  }

  #dropOutdated(groupName: string): void {
    const warn = (message: string) => this.#supervisor.log.write('warn', message);
    const group = this.#supervisor.group(groupName);
    for (const program of group?.settings.programs ?? []) {
      const key = `${groupName}:${program.name}`;
      const override = this.#store.state.scaled[key];
      if (!override) continue;
      // It may be unable to say so, as after an upgrade with a changed config, but it is still scaled.
      const count = group?.processes.filter(({ settings }) => settings.programName === program.name).length;
      const isInEffect = count === override.numprocs && override.configured === program.processes.length;
      const problem = isInEffect || program.isHalfApplied ? undefined : this.#scaled(key, program);
      if (typeof problem !== 'string') continue;
      warn(problem);
      this.#store
        .change(({ scaled }) => ({ scaled: without(scaled, [key]) }))
        .catch((failure: unknown) => warn(errorMessage(failure)));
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
