import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';
import { OverrideRefused } from '../../supervisor/override-state';
import type { OverrideStore } from './store';

const programKey = ({ settings }: ManagedProcess) => `${settings.groupName}:${settings.programName}`;
const processKey = ({ settings }: ManagedProcess) => `${settings.groupName}:${settings.name}`;
const union = (a: readonly string[], b: readonly string[]) => [...new Set([...a, ...b])];

/** Disabling a whole program also covers the processes that `scale` adds to it later. */
export class Disabling {
  readonly #supervisor: Supervisor;
  readonly #store: OverrideStore;

  constructor(supervisor: Supervisor, store: OverrideStore) {
    this.#supervisor = supervisor;
    this.#store = store;
    supervisor.addHooks({ forbidsStart: (process) => (this.isDisabled(process) ? 'disabled' : undefined) });
  }

  isDisabled(process: ManagedProcess): boolean {
    const { disabledPrograms, disabledProcesses } = this.#store.state;
    return disabledPrograms.includes(programKey(process)) || disabledProcesses.includes(processKey(process));
  }

  async disable(name: string): Promise<ManagedProcess[]> {
    const { programs, select } = this.#resolve(name);
    await this.#store.change(({ disabledPrograms, disabledProcesses }) =>
      programs.length > 0
        ? { disabledPrograms: union(disabledPrograms, programs) }
        : { disabledProcesses: union(disabledProcesses, select().map(processKey)) },
    );
    this.#supervisor.log.write('info', `disabled: ${name}`);
    const processes = select();
    this.#announce(processes);
    await Promise.all(processes.map((process) => process.stopAndWait()));
    return processes;
  }

  async enable(name: string, autostart: boolean): Promise<ManagedProcess[]> {
    const { programs, select } = this.#resolve(name);
    let freed: ManagedProcess[] = [];
    await this.#store.change(({ disabledPrograms, disabledProcesses }) => {
      freed = select().filter((process) => this.isDisabled(process));
      const lifted = new Set([...programs, ...freed.map(programKey)]);
      const freedKeys = new Set(freed.map(processKey));
      // Enabling one process of a disabled program replaces the program's entry with one for each other process.
      const members = this.#supervisor.processes.filter(
        (each) => lifted.has(programKey(each)) && this.isDisabled(each),
      );
      return {
        disabledPrograms: disabledPrograms.filter((key) => !lifted.has(key)),
        disabledProcesses: union(disabledProcesses, members.map(processKey)).filter((key) => !freedKeys.has(key)),
      };
    });
    this.#supervisor.log.write('info', `enabled: ${name}`);
    this.#announce(freed);
    for (const process of freed.filter(({ settings }) => autostart && settings.autostart)) {
      if (process.state === 'STOPPING') process.restart();
      else process.start();
    }
    return select();
  }

  #announce(processes: readonly ManagedProcess[]): void {
    for (const process of processes) for (const hooks of this.#supervisor.hooks) hooks.forbiddenChanged?.(process);
  }

  /** `programs` are those that the name covers whole. `select` lists the processes anew, as `scale` may run. */
  #resolve(name: string): { programs: string[]; select: () => ManagedProcess[] } {
    const supervisor = this.#supervisor;
    const programs = supervisor.groups.flatMap(({ settings: group }) =>
      group.programs
        .filter((program) => [program.name, `${group.name}:*`, `${group.name}:`].includes(name))
        .map((program) => `${group.name}:${program.name}`),
    );
    const isNamed = (process: ManagedProcess) =>
      programs.length > 0
        ? programs.includes(programKey(process))
        : process.fullName === name || processKey(process) === name;
    const select = () => supervisor.processes.filter(isNamed);
    if (programs.length === 0 && select().length === 0) throw new OverrideRefused('unknown name', name);
    return { programs, select };
  }
}
