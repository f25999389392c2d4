import { changesOf } from '../../../changes/changes';
import { ChangeRefused } from '../../../changes/errors';
import type { Change } from '../../../changes/queue';
import { Scope } from '../../../changes/scope';
import type { ProgramSettings } from '../../../config/settings';
import { splitCommand } from '../../../config/shell-words';
import type { StateChange } from '../../../events/events';
import type { ManagedProcess } from '../../../process/managed-process';
import type { Supervisor } from '../../../supervisor/supervisor';
import type { Command, ProcessReport, ReportedChange } from '../coordination/records';
import { Emitter } from '../emitter';
import { isActive, type Fence } from './fence';

const CHANGES_KEPT = 5;
const LONGEST_REASON = 500;

type StartCommand = Extract<Command, { kind: 'start' }>;

interface Entry {
  readonly process: ManagedProcess;
  extraArgs: string;
  changes: ReportedChange[];
  changedAt: number;
  /** Orders to start it that have no outcome yet. */
  starts: number;
}

/** This instance's processes, as the cluster sees them and gives orders to them. */
export class LocalProcesses {
  /** Emits the namespec of a process whose report may have changed. */
  readonly changes = new Emitter<[namespec: string]>();
  /** Emits a process that has failed other than during an ordered start, or an apply that will roll it back. */
  readonly crashes = new Emitter<[process: ManagedProcess]>();
  readonly #entries = new Map<string, Entry>();
  readonly #firstNumbers = new WeakMap<ProgramSettings, number>();
  readonly #supervisor: Supervisor;
  readonly #identifier: string;
  readonly #fence: Fence | undefined;

  constructor(supervisor: Supervisor, identifier: string, fence: Fence | undefined) {
    this.#supervisor = supervisor;
    this.#identifier = identifier;
    this.#fence = fence;
    supervisor.addHooks(
      {
        added: (process) => this.#add(process),
        removed: ({ fullName }) => {
          this.#entries.delete(fullName);
          this.changes.emit(fullName);
        },
        recorded: ({ fullName }) => this.changes.emit(fullName),
        forbiddenChanged: ({ fullName }) => this.changes.emit(fullName),
        adjustLaunch: (process, { argv, forHelper }) => {
          if (!forHelper) argv.push(...splitCommand(this.extraArgs(process)));
        },
      },
      'reporting',
    );
  }

  get namespecs(): string[] {
    return [...this.#entries.keys()];
  }

  extraArgs({ fullName }: ManagedProcess): string {
    return this.#entries.get(fullName)?.extraArgs ?? '';
  }

  /** For this start and later ones. */
  setExtraArgs(namespec: string, extraArgs: string): void {
    const entry = this.#entries.get(namespec);
    if (entry) entry.extraArgs = extraArgs;
    this.changes.emit(namespec);
  }

  report(namespec: string): ProcessReport | undefined {
    const entry = this.#entries.get(namespec);
    if (!entry) return undefined;
    const { process, extraArgs, changes, changedAt } = entry;
    const { groupName: group, name } = process.settings;
    const evicted = process.isDown && this.#fence?.evicted.has(process);
    return {
      identifier: this.#identifier,
      group,
      name,
      index: this.indexOf(process),
      state: evicted ? 'FATAL' : process.state,
      // A process that only waits for ownership must not count as a duplicate of the owner's copy.
      active: isActive(process) && !this.#fence?.lacksOwnership(process),
      pid: process.pid,
      start: process.record.startTime,
      changedAt,
      reason: evicted ? `fenced on ${this.#identifier}` : process.record.spawnError.slice(0, LONGEST_REASON),
      extraArgs,
      disabled: process.forbidden !== undefined,
      changes,
    };
  }

  indexOf({ settings }: ManagedProcess): number {
    const programs = this.#supervisor.group(settings.groupName)?.settings.programs;
    const program = programs?.find(({ name }) => name === settings.programName);
    if (!program?.processes.length) return settings.processNum;
    const first = this.#firstNumbers.get(program) ?? Math.min(...program.processes.map((each) => each.processNum));
    this.#firstNumbers.set(program, first);
    return settings.processNum - first;
  }

  /** Resolves to why it failed, or to an empty string. A start that is under way is waited for. */
  async start(command: StartCommand): Promise<string> {
    const process = this.#entries.get(command.namespec)?.process;
    try {
      const claims = Scope.ofPrograms(process ? [process] : []);
      return await changesOf(this.#supervisor).command('start', claims, (change) => this.#start(command, change));
    } catch (error) {
      if (error instanceof ChangeRefused) return `${this.#identifier} is shutting down`;
      throw error;
    }
  }

  async stop(namespec: string): Promise<string> {
    const process = this.#entries.get(namespec)?.process;
    if (process) changesOf(this.#supervisor).noteStop(Scope.ofProcess(process), [process]);
    await process?.stopAndWait();
    return process?.state === 'UNKNOWN' ? `cannot be signalled on ${this.#identifier}` : '';
  }

  async #start(command: StartCommand, change: Change): Promise<string> {
    const { namespec, extraArgs, waitExit, underWay } = command;
    const entry = this.#entries.get(namespec);
    if (!entry) return `unknown on ${this.#identifier}`;
    const { process } = entry;
    if (process.state === 'STOPPING') {
      await process.until(({ to }) => to !== 'STOPPING');
      return this.start(command);
    }
    if (change.wasStopped(process)) return 'stopped while starting';
    if (process.state === 'RUNNING' && !waitExit) return '';
    if (underWay && process.state === 'EXITED' && !process.record.spawnError) return '';
    if (process.state === 'UNKNOWN' || process.forbidden)
      return `${process.forbidden ?? 'unknown'} on ${this.#identifier}`;
    const unfinished = ['STARTING', 'BACKOFF', ...(waitExit ? ['RUNNING'] : [])];
    const finished = process.until(({ to }) => !unfinished.includes(to));
    entry.starts++;
    if (!process.isStarted) entry.extraArgs = extraArgs;
    changesOf(this.#supervisor).start([process], change);
    const { to, expected } = await finished;
    entry.starts--;
    if (to === 'RUNNING' || (to === 'EXITED' && expected)) return '';
    return process.record.spawnError || (to === 'EXITED' ? 'exited unexpectedly' : 'stopped while starting');
  }

  #add(process: ManagedProcess): void {
    const { startTime, stopTime } = process.record;
    const entry = { process, extraArgs: '', changes: [], changedAt: Math.max(startTime, stopTime), starts: 0 };
    this.#entries.set(process.fullName, entry);
    process.watch((change) => this.#onChange(entry, change));
    this.changes.emit(process.fullName);
  }

  #onChange(entry: Entry, { to: state, expected, pid }: StateChange): void {
    const { clock } = this.#supervisor;
    entry.changes = [...entry.changes, { state, expected, pid, now: clock.now() / 1000 }].slice(-CHANGES_KEPT);
    entry.changedAt = clock.wallTime();
    const crashed = state === 'FATAL' || (state === 'EXITED' && !expected);
    const isOnTrial = changesOf(this.#supervisor).marks.has('watched', entry.process);
    if (crashed && entry.starts === 0 && !isOnTrial) this.crashes.emit(entry.process);
  }
}
