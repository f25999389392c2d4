import { closeSync } from 'node:fs';
import type { ProcessSettings } from '../config/settings';
import type { Channel } from '../events/events';
import { currentUid } from '../os/accounts';
import type { Cancel } from '../os/clock';
import { createPipe, writeSome } from '../os/descriptors';
import { errorCode, errorMessage } from '../os/errors';
import type { ExitStatus } from '../os/exit-status';
import { groupHasMembers, whenGroupEnds } from '../os/process-groups';
import { watchChild } from '../os/reaper';
import { sendSignal, spawnChild, type Spawned, type SpawnRequest } from '../os/spawn';
import type { ProcessContext } from './context';
import { InputPipe } from './input-pipe';
import { findExecutable, type Launch } from './launch';
import { ProcessOutput } from './output';
import { OutputPipe, type OutputReaderClass } from './output-pipe';
import type { KeepDescriptor, SavedChild } from './saved';

export type OnExit = (status: ExitStatus) => void;

/** What a child that may outlive the daemon shares with the daemon that adopts it. */
export interface Lasting {
  /** Random, and the same for all runs of the process. */
  readonly id: string;
  /** What the current run has notified the daemon of, in its stored type. */
  readonly note: unknown;
  setNote(note: unknown): void;
}

/** The operating system's side of one process: spawning, signals and pipes. Specs of the state machine replace it. */
export class Child {
  readonly stdout: ProcessOutput;
  readonly stderr: ProcessOutput;
  /** Undefined while there is no child, or if its descriptor 0 is not our pipe. */
  stdin: InputPipe | undefined;
  protected readonly Reader: OutputReaderClass = OutputPipe;

  /** Takes only the names of AUTO logs from `saved`. */
  constructor(
    protected readonly settings: ProcessSettings,
    context: ProcessContext,
    saved?: SavedChild,
  ) {
    this.stdout = new ProcessOutput(settings, 'stdout', context, saved?.stdout.logfile);
    this.stderr = new ProcessOutput(settings, 'stderr', context, saved?.stderr.logfile);
  }

  /** Undefined unless it may outlive the daemon. */
  get lasting(): Lasting | undefined {
    return undefined;
  }

  /** Returns the pid. On failure it leaves nothing open, and throws an error whose message is the `spawnerr`. */
  spawn(launch: Launch, onExit: OnExit): number {
    const file = findExecutable(launch);
    const cleanups: Cancel[] = [];
    const ours: number[] = [];
    const pipe = (stream: 'stdin' | Channel) => {
      const ends = this.#explaining('pipes', () => this.createPipe(stream));
      ours.push(ends.ours);
      cleanups.push(() => closeSync(ends.theirs));
      return ends;
    };
    const borrowStdin = () => {
      const borrowed = launch.openStdin?.();
      if (borrowed) cleanups.push(borrowed.release);
      return borrowed && { ours: undefined, theirs: borrowed.fd };
    };
    try {
      this.#explaining('logs', () => {
        this.stdout.openLogs();
        if (!this.settings.redirectStderr) this.stderr.openLogs();
      });
      const stdin = borrowStdin() ?? pipe('stdin');
      const stdout = pipe('stdout');
      const stderr = this.settings.redirectStderr ? stdout : pipe('stderr');
      const descriptors = [stdin.theirs, stdout.theirs, stderr.theirs, ...(launch.openSockets?.() ?? [])];
      const { pid, failure } = this.#explaining('fork', () =>
        this.createProcess({ ...launch, file, descriptors }, onExit),
      );
      ours.length = 0;
      if (failure) writeSome(stderr.theirs, Buffer.from(failureReport(failure, launch)));
      this.stdin = stdin.ours === undefined ? undefined : new InputPipe(stdin.ours);
      this.stdout.attach(stdout.ours, pid, this.Reader);
      if (stderr !== stdout) this.stderr.attach(stderr.ours, pid, this.Reader);
      return pid;
    } finally {
      for (const fd of ours) closeSync(fd);
      for (const cleanup of cleanups) cleanup();
    }
  }

  save(keep: KeepDescriptor): SavedChild {
    const stdin = this.stdin && { fd: this.stdin.fd, unsent: this.stdin.unsent };
    const saved = { stdin, stdout: this.stdout.save(), stderr: this.stderr.save() };
    for (const fd of [stdin?.fd, saved.stdout.fd, saved.stderr.fd]) if (fd !== undefined) keep(fd);
    return saved;
  }

  /** Takes over the descriptors. `pid` is 0 if there is no child to wait for. */
  restore({ stdin, stdout, stderr }: SavedChild, pid: number, onExit: OnExit): void {
    if (stdin) (this.stdin = new InputPipe(stdin.fd)).write(stdin.unsent);
    this.stdout.restore(stdout, pid, this.Reader);
    this.stderr.restore(stderr, pid, this.Reader);
    if (pid !== 0) this.watchExit(pid, onExit);
  }

  /** A negative pid is a process group. */
  signal(pid: number, signal: number): void {
    sendSignal(pid, signal);
  }

  groupRemains(group: number): boolean {
    return groupHasMembers(group);
  }

  whenGroupEnds(group: number, callback: () => void): Cancel {
    return whenGroupEnds(group, callback);
  }

  closePipes(): void {
    this.stdin?.close();
    this.stdin = undefined;
    this.stdout.detach();
    this.stderr.detach();
  }

  dispose(): void {
    this.closePipes();
    this.stdout.dispose();
    this.stderr.dispose();
  }

  protected createPipe(stream: 'stdin' | Channel): { ours: number; theirs: number } {
    return createPipe(stream === 'stdin' ? 'write' : 'read');
  }

  protected createProcess(request: SpawnRequest, onExit: OnExit): Spawned {
    return spawnChild(request, onExit);
  }

  protected watchExit(pid: number, onExit: OnExit): void {
    watchChild(pid, onExit);
  }

  #explaining<T>(stage: 'logs' | 'pipes' | 'fork', action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new Error(spawnError(stage, `'${this.settings.name}'`, error), { cause: error });
    }
  }
}

function spawnError(stage: 'logs' | 'pipes' | 'fork', name: string, error: unknown): string {
  const code = errorCode(error) ?? errorMessage(error);
  if (code === 'EMFILE') return `too many open files to spawn ${name}`;
  if (stage === 'fork' && code === 'EAGAIN') return `Too many processes in process table to spawn ${name}`;
  if (stage === 'fork') return `unknown error during fork for ${name}: ${code}`;
  const path = error instanceof Error && 'path' in error ? ` (log file ${String(error.path)})` : '';
  return `unknown error making dispatchers for ${name}: ${code}${path}`;
}

/** Goes to the child's stderr, where Supervisor's users know to look. */
function failureReport({ step, code }: NonNullable<Spawned['failure']>, launch: Launch): string {
  const whyNotUser = currentUid() === 0 ? code : "Can't drop privilege as nonroot user";
  const problem = {
    setup: `couldn't set the process up: ${code}`,
    limits: `couldn't set resource limits: ${code}`,
    user: `couldn't setuid to ${launch.account?.uid ?? ''}: ${whyNotUser}`,
    directory: `couldn't chdir to ${launch.directory ?? ''}: ${code}`,
    exec: `couldn't exec ${launch.argv[0] ?? ''}: ${code}`,
  }[step];
  // The pipe is empty, so this much fits without blocking.
  return `supervisor: ${problem.slice(0, 1000)}\nsupervisor: child process was not spawned\n`;
}
