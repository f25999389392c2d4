import type { Logger } from '../logs/logger';
import { NO_ROOM, type ClusterProcess } from './picture/applications';
import type { Picture } from './picture/picture';
import { startingRemedy } from './plan/remedies';
import { startSteps, stopSteps } from './plan/sequence';
import { areaFor, assign, type Assignment, type Outlook } from './plan/starts';
import { sendOrder, type Mandate } from './shared/orders';
import { namespecOf, put, type Command, type Report } from './shared/records';
import type { Replica } from './shared/replica';
import type { Session } from './shared/session';
import type { StartingStrategy } from './vocabulary';
import { Listeners, subordinate } from './waiting';

export interface JobParts {
  readonly session: Session;
  readonly replica: Replica;
  readonly log: Logger;
  readonly picture: () => Picture;
}

export interface StartMandate extends Mandate {
  readonly strategy: StartingStrategy;
  /** Otherwise each process keeps those that it last had. */
  readonly extraArgs?: string;
}

export interface Failure {
  readonly process: ClusterProcess;
  readonly reason: string;
}

/** Starts and stops processes and applications, wherever they are. Each job ends when its mandate does. */
export class Jobs {
  readonly counts = { starting: 0, stopping: 0 };
  readonly changes = new Listeners();
  readonly #pending = new Set<Assignment>();
  /** The start sequences under way, with their applications. */
  readonly #sequences = new Map<AbortController, string>();

  constructor(private readonly parts: JobParts) {}

  outlook(strategy: StartingStrategy): Outlook {
    const { picture, session } = this.parts;
    return { picture: picture(), pending: [...this.#pending], strategy, local: session.seat.identifier };
  }

  /** Processes of one application, all at once. */
  startProcesses(processes: readonly ClusterProcess[], mandate: StartMandate): Promise<Failure[]> {
    const area = areaFor(this.outlook(mandate.strategy), processes);
    return this.#counted('starting', () => this.#startTogether(processes, mandate, area));
  }

  /** `resume` leaves out the processes that have already run to their end. */
  async startApplication(name: string, mandate: StartMandate, { resume = false } = {}): Promise<Failure[]> {
    const processes = this.#processesOf(name).filter(({ state, failed }) => !resume || state !== 'EXITED' || failed);
    const steps = startSteps(processes);
    const area = areaFor(this.outlook(mandate.strategy), steps.flat());
    const sequence = subordinate(mandate.signal);
    const failures: Failure[] = [];
    this.#sequences.set(sequence, name);
    this.parts.log.write('info', `cluster: starting application ${name}`);
    try {
      await this.#counted('starting', async () => {
        for (const step of steps) {
          failures.push(...(await this.#startTogether(step, { ...mandate, signal: sequence.signal }, area)));
          const remedy = startingRemedy(failures.map(({ process }) => process));
          if (remedy === 'STOP') await this.stopApplication(name, mandate);
          if (remedy !== 'CONTINUE') break;
        }
      });
      return failures;
    } catch (error) {
      if (mandate.signal.aborted || !sequence.signal.aborted) throw error;
      return steps.flat().map((process) => ({ process, reason: 'the application was stopped' }));
    } finally {
      this.#sequences.delete(sequence);
      sequence.abort();
    }
  }

  /** Also calls off the start sequences of the application that this instance is conducting. */
  stopApplication(name: string, mandate: Mandate): Promise<Failure[]> {
    for (const [sequence, application] of this.#sequences) if (application === name) sequence.abort();
    return this.#counted('stopping', async () => {
      const failures: Failure[] = [];
      this.parts.log.write('info', `cluster: stopping application ${name}`);
      for (const step of stopSteps(this.#processesOf(name))) {
        const copies = this.#current(step).flatMap((process) => process.copies);
        failures.push(...(await this.stopCopies(copies, mandate)));
      }
      return failures;
    });
  }

  stopCopies(copies: readonly Report[], mandate: Mandate): Promise<Failure[]> {
    const stop = async (copy: Report) => {
      const namespec = namespecOf(copy);
      const process = this.parts.picture().processes.get(namespec);
      const reason = await this.order(copy.identifier, { kind: 'stop', namespec }, mandate);
      return reason && process ? { process, reason } : [];
    };
    return this.#counted('stopping', async () => (await Promise.all(copies.map(stop))).flat());
  }

  /** The outcome, or undefined if the instance is gone. */
  async order(identifier: string, command: Command, mandate: Mandate): Promise<string | undefined> {
    const { session, replica } = this.parts;
    const member = replica.tables.members.get(identifier);
    return member && sendOrder(session, replica, mandate, member, command);
  }

  #processesOf(application: string): readonly ClusterProcess[] {
    return this.parts.picture().applications.get(application)?.processes ?? [];
  }

  #current(processes: readonly ClusterProcess[]): ClusterProcess[] {
    return processes.flatMap(({ namespec }) => this.parts.picture().processes.get(namespec) ?? []);
  }

  async #startTogether(processes: readonly ClusterProcess[], mandate: StartMandate, area?: readonly string[]) {
    mandate.signal.throwIfAborted();
    const needed = this.#current(processes).filter(({ state, rules }) => state !== 'RUNNING' || rules.waitExit);
    const assignments = assign(this.outlook(mandate.strategy), needed, area);
    return (await Promise.all(assignments.map((assignment) => this.#start(assignment, mandate, area)))).flat();
  }

  async #start(assignment: Assignment, mandate: StartMandate, area?: readonly string[]): Promise<Failure[]> {
    const { session, log } = this.parts;
    const { process, identifier } = assignment;
    const { namespec, rules } = process;
    let reason: string | undefined = NO_ROOM;
    if (identifier === undefined) {
      await session.commit([], [put('refusals', namespec, { changedAt: Date.now() })]);
    } else {
      log.write('info', `cluster: starting ${namespec} on ${identifier}`);
      const extraArgs = mandate.extraArgs ?? process.extraArgs;
      const command = { kind: 'start', namespec, extraArgs, waitExit: rules.waitExit } as const;
      this.#pending.add(assignment);
      reason = await this.order(identifier, command, mandate).finally(() => this.#pending.delete(assignment));
    }
    if (reason === '') return [];
    // Someone else, such as the master before this one, may have been starting it too.
    const isElsewhere = ({ copies }: ClusterProcess) => copies.some((copy) => copy.identifier !== identifier);
    const overtaken = process.copies.length === 0 && this.#current([process]).some(isElsewhere);
    if (reason === undefined || overtaken) return this.#startTogether([process], mandate, area);
    log.write('warn', `cluster: cannot start ${namespec}: ${reason}`);
    return [{ process, reason }];
  }

  async #counted<T>(kind: keyof Jobs['counts'], job: () => Promise<T>): Promise<T> {
    this.counts[kind]++;
    this.changes.tell();
    try {
      return await job();
    } finally {
      this.counts[kind]--;
      this.changes.tell();
    }
  }
}
