import type { Logger } from '../../logs/logger';
import { NO_ROOM, type ClusterProcess } from './view/applications';
import type { ClusterView } from './view/cluster-view';
import { startingFailureStrategy } from './plan/failure-strategies';
import { startSteps, stopSteps } from './plan/sequence';
import { areaFor, assign, type Assignment, type PlanningInput } from './plan/starts';
import { sendOrder, type JobContext } from './coordination/orders';
import { fullNameOf, put, type Command, type ProcessReport } from './coordination/records';
import type { Replica } from './coordination/replica';
import type { LeaseSession } from './coordination/lease-session';
import type { StartingStrategy } from './enums';
import { childController } from './abort';
import { Emitter } from './emitter';

export interface JobParts {
  readonly session: LeaseSession;
  readonly replica: Replica;
  readonly log: Logger;
  readonly view: () => ClusterView;
}

export interface StartJobContext extends JobContext {
  readonly strategy: StartingStrategy;
  /** If undefined, each process keeps the extra arguments that it last had. */
  readonly extraArgs?: string;
  /** Leaves out the processes that have run to their end, even if they do so only once the job has begun. */
  readonly resume?: boolean;
}

export interface Failure {
  readonly process: ClusterProcess;
  readonly reason: string;
}

const isDue = ({ state, failed }: ClusterProcess, { resume }: StartJobContext) =>
  !resume || state !== 'EXITED' || failed;

/** Starts and stops processes and applications, wherever they are. A job ends when its context's signal aborts. */
export class Jobs {
  readonly counts = { starting: 0, stopping: 0 };
  readonly changes = new Emitter();
  readonly #pending = new Set<Assignment>();
  /** The start sequences under way, with their applications. */
  readonly #sequences = new Map<AbortController, string>();
  readonly #parts: JobParts;

  constructor(parts: JobParts) {
    this.#parts = parts;
  }

  planningInput(strategy: StartingStrategy): PlanningInput {
    const { view, session } = this.#parts;
    return { view: view(), pending: [...this.#pending], strategy, local: session.memberId.identifier };
  }

  /** Processes of one application, all at once. */
  startProcesses(processes: readonly ClusterProcess[], jobContext: StartJobContext): Promise<Failure[]> {
    const area = areaFor(this.planningInput(jobContext.strategy), processes);
    return this.#counted('starting', () => this.#startTogether(processes, jobContext, area));
  }

  async startApplication(name: string, jobContext: StartJobContext): Promise<Failure[]> {
    const processes = this.#processesOf(name).filter((process) => isDue(process, jobContext));
    const steps = startSteps(processes);
    const area = areaFor(this.planningInput(jobContext.strategy), steps.flat());
    const sequence = childController(jobContext.signal);
    const failures: Failure[] = [];
    this.#sequences.set(sequence, name);
    this.#parts.log.write('info', `cluster: starting application ${name}`);
    try {
      await this.#counted('starting', async () => {
        for (const step of steps) {
          failures.push(...(await this.#startTogether(step, { ...jobContext, signal: sequence.signal }, area)));
          const strategy = startingFailureStrategy(failures.map(({ process }) => process));
          if (strategy === 'STOP') await this.stopApplication(name, jobContext);
          if (strategy !== 'CONTINUE') break;
        }
      });
      return failures;
    } catch (error) {
      if (jobContext.signal.aborted || !sequence.signal.aborted) throw error;
      return steps.flat().map((process) => ({ process, reason: 'the application was stopped' }));
    } finally {
      this.#sequences.delete(sequence);
      sequence.abort();
    }
  }

  /** Also cancels any start sequence of the application that this instance is running. */
  stopApplication(name: string, jobContext: JobContext): Promise<Failure[]> {
    for (const [sequence, application] of this.#sequences) if (application === name) sequence.abort();
    return this.#counted('stopping', async () => {
      const failures: Failure[] = [];
      this.#parts.log.write('info', `cluster: stopping application ${name}`);
      for (const step of stopSteps(this.#processesOf(name))) {
        const copies = this.#current(step).flatMap((process) => process.copies);
        failures.push(...(await this.stopCopies(copies, jobContext)));
      }
      return failures;
    });
  }

  stopCopies(copies: readonly ProcessReport[], jobContext: JobContext): Promise<Failure[]> {
    const stop = async (copy: ProcessReport) => {
      const namespec = fullNameOf(copy);
      const process = this.#parts.view().processes.get(namespec);
      const reason = await this.order(copy.identifier, { kind: 'stop', namespec }, jobContext);
      return reason && process ? { process, reason } : [];
    };
    return this.#counted('stopping', async () => (await Promise.all(copies.map(stop))).flat());
  }

  /** The outcome, or undefined if the instance is gone. */
  async order(identifier: string, command: Command, jobContext: JobContext): Promise<string | undefined> {
    const { session, replica } = this.#parts;
    const member = replica.tables.members.get(identifier);
    return member && sendOrder(session, replica, jobContext, member, command);
  }

  #processesOf(application: string): readonly ClusterProcess[] {
    return this.#parts.view().applications.get(application)?.processes ?? [];
  }

  #current(processes: readonly ClusterProcess[]): ClusterProcess[] {
    return processes.flatMap(({ namespec }) => this.#parts.view().processes.get(namespec) ?? []);
  }

  async #startTogether(processes: readonly ClusterProcess[], jobContext: StartJobContext, area?: readonly string[]) {
    jobContext.signal.throwIfAborted();
    const due = this.#current(processes).filter((process) => isDue(process, jobContext));
    const needed = due.filter(({ state, rules }) => state !== 'RUNNING' || rules.waitExit);
    const assignments = assign(this.planningInput(jobContext.strategy), needed, area);
    return (await Promise.all(assignments.map((assignment) => this.#start(assignment, jobContext, area)))).flat();
  }

  async #start(assignment: Assignment, jobContext: StartJobContext, area?: readonly string[]): Promise<Failure[]> {
    const { session, log } = this.#parts;
    const { process, identifier } = assignment;
    const { namespec, rules } = process;
    let reason: string | undefined = NO_ROOM;
    if (identifier === undefined) {
      await session.commit([], [put('refusals', namespec, { changedAt: Date.now() })]);
    } else {
      log.write('info', `cluster: starting ${namespec} on ${identifier}`);
      const extraArgs = jobContext.extraArgs ?? process.extraArgs;
      const isUnderWay = jobContext.resume && rules.waitExit && process.copies.length > 0;
      const command: Command = {
        kind: 'start',
        namespec,
        extraArgs,
        waitExit: rules.waitExit,
        underWay: isUnderWay || undefined,
      };
      this.#pending.add(assignment);
      reason = await this.order(identifier, command, jobContext).finally(() => this.#pending.delete(assignment));
    }
    if (reason === '') return [];
    // Someone else, such as the master before this one, may have been starting it too.
    const isElsewhere = ({ copies }: ClusterProcess) => copies.some((copy) => copy.identifier !== identifier);
    const overtaken = process.copies.length === 0 && this.#current([process]).some(isElsewhere);
    if (reason === undefined || overtaken) return this.#startTogether([process], jobContext, area);
    log.write('warn', `cluster: cannot start ${namespec}: ${reason}`);
    return [{ process, reason }];
  }

  async #counted<T>(kind: keyof Jobs['counts'], job: () => Promise<T>): Promise<T> {
    this.counts[kind]++;
    this.changes.emit();
    try {
      return await job();
    } finally {
      this.counts[kind]--;
      this.changes.emit();
    }
  }
}
