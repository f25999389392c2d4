import { changesOf } from '../../changes/changes';
import type { Change } from '../../changes/queue';
import { Scope } from '../../changes/scope';
import type { ProgramSettings } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { OverrideRefused, type OverrideState } from '../../supervisor/override-state';
import type { OverrideStore } from './store';

type Named = Pick<ManagedProcess, 'settings'>;

const programKey = ({ settings }: Named) => `${settings.groupName}:${settings.programName}`;
const processKey = ({ settings }: Named) => `${settings.groupName}:${settings.name}`;
const union = (a: readonly string[], b: readonly string[]) => [...new Set([...a, ...b])];

interface Selection {
  /** Those that the name covers whole. */
  readonly programs: readonly { readonly group: string; readonly program: ProgramSettings; readonly key: string }[];
  readonly processes: ManagedProcess[];
}

/** Whether the program has a process of that name at some `numprocs`, which the digits in the name give away. */
function couldHave(program: ProgramSettings, name: string): boolean {
  const hasAt = (count: number) => {
    try {
      return program.withNumprocs(count).some((settings) => settings.name === name);
    } catch {
      return false;
    }
  };
  const first = program.processes.reduce((least, { processNum }) => Math.min(least, processNum), Infinity);
  const numbers = [...name.matchAll(/(?=(\d{1,9})(?!\d))/g)].map(([, digits]) => Number(digits));
  return numbers.some((number) => hasAt(number + 1 - (number >= first ? first : 0)));
}

/** Disabling a whole program also covers the processes that `scale` adds to it later. */
export class Disabling {
  #index: { state: OverrideState; programs: Set<string>; processes: Set<string> } | undefined;
  readonly #supervisor: Supervisor;
  readonly #store: OverrideStore;

  constructor(supervisor: Supervisor, store: OverrideStore) {
    this.#supervisor = supervisor;
    this.#store = store;
    supervisor.addHooks({
      forbidsStart: (process) => (this.isDisabled(process) ? 'disabled' : undefined),
      isDisabled: (settings) => this.isDisabled({ settings }),
    });
    supervisor.events.subscribe((event) => {
      if (event.type !== 'supervisor' || event.change !== 'RUNNING') return;
      // The daemon that it was adopted from may have ended before it had stopped it.
      for (const process of supervisor.processes) if (process.isStoppable && this.isDisabled(process)) process.stop();
    });
  }

  isDisabled(process: Named): boolean {
    const { state } = this.#store;
    if (this.#index?.state !== state)
      this.#index = { state, programs: new Set(state.disabledPrograms), processes: new Set(state.disabledProcesses) };
    return this.#index.programs.has(programKey(process)) || this.#index.processes.has(processKey(process));
  }

  disable(name: string): Promise<ManagedProcess[]> {
    return this.#inTurn('disable', name, async ({ programs, processes }) => {
      const keys = programs.map(({ key }) => key);
      await this.#store.change(({ disabledPrograms, disabledProcesses }) =>
        keys.length > 0
          ? { disabledPrograms: union(disabledPrograms, keys) }
          : { disabledProcesses: union(disabledProcesses, processes.map(processKey)) },
      );
      this.#supervisor.log.write('info', `disabled: ${name}`);
      this.#announce(processes);
      await Promise.all(processes.map((process) => changesOf(this.#supervisor).stopAndWait(process)));
    });
  }

  enable(name: string, autostart: boolean): Promise<ManagedProcess[]> {
    return this.#inTurn('enable', name, async ({ programs, processes }, change) => {
      const freed = processes.filter((process) => this.isDisabled(process));
      const lifted = new Set([...programs.map(({ key }) => key), ...freed.map(programKey)]);
      const freedKeys = new Set(freed.map(processKey));
      // Enabling one process of a disabled program replaces the program's entry with one for each other process.
      const members = this.#supervisor.processes.filter(
        (each) => lifted.has(programKey(each)) && this.isDisabled(each),
      );
      const isFreed = (key: string) => freedKeys.has(key) || this.#isScaledAway(key, programs);
      await this.#store.change(({ disabledPrograms, disabledProcesses }) => ({
        disabledPrograms: disabledPrograms.filter((key) => !lifted.has(key)),
        disabledProcesses: union(disabledProcesses, members.map(processKey)).filter((key) => !isFreed(key)),
      }));
      this.#supervisor.log.write('info', `enabled: ${name}`);
      this.#announce(freed);
      changesOf(this.#supervisor).start(
        freed.filter(({ settings }) => autostart && settings.autostart),
        change,
      );
    });
  }

  /** Whether the key is that of a process which one of these programs does not have at present. */
  #isScaledAway(key: string, programs: Selection['programs']): boolean {
    const [groupName = '', name = ''] = key.split(':');
    const group = this.#supervisor.group(groupName);
    const covered = programs.filter((each) => each.group === groupName);
    if (covered.length === 0 || group?.find(name)) return false;
    return (
      covered.length === group?.settings.programs.length || covered.some(({ program }) => couldHave(program, name))
    );
  }

  /** The name is looked up again in its turn, since an earlier change may add or replace processes. */
  async #inTurn(
    action: string,
    name: string,
    work: (selection: Selection, change: Change) => Promise<void>,
  ): Promise<ManagedProcess[]> {
    const { programs, processes } = this.#select(name);
    const claims = Scope.ofPrograms(processes);
    for (const { group, program } of programs) claims.add(group, program.name);
    // An apply may be about to give the group another program.
    for (const { group } of programs) if (name.includes(':')) claims.add(group);
    return changesOf(this.#supervisor).run(action, claims, async (change) => {
      const selection = this.#select(name);
      await work(selection, change);
      return selection.processes;
    });
  }

  #announce(processes: readonly ManagedProcess[]): void {
    for (const process of processes) for (const hooks of this.#supervisor.hooks) hooks.forbiddenChanged?.(process);
  }

  #select(name: string): Selection {
    const supervisor = this.#supervisor;
    const programs = supervisor.groups.flatMap(({ settings: { name: group, programs: members } }) =>
      members
        .filter((program) => [program.name, `${group}:*`, `${group}:`].includes(name))
        .map((program) => ({ group, program, key: `${group}:${program.name}` })),
    );
    const keys = new Set(programs.map(({ key }) => key));
    const isNamed = (process: ManagedProcess) =>
      keys.size > 0 ? keys.has(programKey(process)) : process.fullName === name || processKey(process) === name;
    const processes = supervisor.processes.filter(isNamed);
    if (programs.length === 0 && processes.length === 0) throw new OverrideRefused('unknown name', name);
    return { programs, processes };
  }
}
