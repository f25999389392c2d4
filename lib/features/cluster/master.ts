import { randomUUID } from 'node:crypto';
import { errorDetail } from '../../os/errors';
import type { JobParts, Jobs, StartJobContext } from './jobs';
import type { ClusterProcess } from './view/applications';
import { copiesToStop, needsDistribution, runningFailureStrategy } from './plan/failure-strategies';
import { startSteps, stopSteps } from './plan/sequence';
import { recordLosses } from './coordination/losses';
import type { JobContext } from './coordination/orders';
import { isUp, keyOf, MASTER_KEY, fullNameOf, put, remove, type Incident, type Task } from './coordination/records';
import { MOST_WRITES, type Write } from './store/store';
import type { ClusterState, ConciliationStrategy, EndAction } from './enums';
import { childController, logUnlessAborted, sleepOrThrow } from './abort';

const AFTER_ERROR_MILLISECONDS = 1000;

export interface MasterParts extends JobParts {
  readonly jobs: Jobs;
  readonly conciliationStrategy: ConciliationStrategy;
  /** Resolves once every instance can see it. */
  readonly announce: (state: ClusterState) => Promise<void>;
}

/** What the master does. All that it knows is in the store, so any instance can take over at any point. */
export class Master {
  /** The names of the jobs that are under way. */
  readonly #busy = new Set<string>();
  /** Cancels every job except the one that ends the cluster. */
  readonly #routine: AbortController;
  readonly #parts: MasterParts;
  readonly #masterTerm: AbortSignal;

  constructor(parts: MasterParts, masterTerm: AbortSignal) {
    this.#parts = parts;
    this.#masterTerm = masterTerm;
    this.#routine = childController(masterTerm);
  }

  /** Starts every job that is due and not yet under way. */
  review(): void {
    if (this.#routine.signal.aborted) return;
    const { replica, view, announce, conciliationStrategy } = this.#parts;
    const { members, reports } = replica.tables;
    const [ending] = this.#tasks('end').values();
    if (ending) return this.#perform('ending', () => this.#end(ending.ending));

    const [lost] = [...reports.values()].filter(({ active, identifier }) => active && !members.has(identifier));
    if (lost) this.#perform('losses', () => this.#recordLosses(lost.identifier));
    const incidents = this.#tasks('lost', 'crashed');
    for (const { group } of this.#busy.has('losses') ? [] : incidents.values()) {
      const own = () => new Map([...incidents].filter(([, incident]) => incident.group === group));
      this.#perform(`recovery of ${group}`, () => this.#work(own(), (tasks) => this.#recover(group, tasks)));
    }

    const requests = this.#tasks('distribute');
    for (const [name, { from }] of requests) if (!members.get(from.identifier)?.ready) requests.delete(name);
    if (requests.size > 0 && !lost && incidents.size === 0) {
      const everything = [...requests.values()].some((request) => request.everything);
      this.#perform('distribution', () => this.#work(requests, () => this.#distribute(everything)));
    }

    const conciliations = this.#tasks('conciliate');
    const strategy = [...conciliations.values()][0]?.strategy ?? conciliationStrategy;
    const hasConflicts = view().conflicts.length > 0;
    if (conciliations.size > 0 || (hasConflicts && strategy !== 'USER')) {
      this.#perform('conciliation', () => this.#work(conciliations, () => this.#conciliate(strategy)));
    }

    const settled = hasConflicts || this.#busy.has('conciliation') ? 'CONCILIATION' : 'OPERATION';
    announce(requests.size > 0 || this.#busy.has('distribution') ? 'DISTRIBUTION' : settled).catch(
      logUnlessAborted(this.#parts.log, 'announcing the state'),
    );
  }

  get #jobContext(): JobContext {
    return { asMaster: true, signal: this.#routine.signal };
  }

  #jobContextFor(application: string): StartJobContext {
    const strategy = this.#parts.view().applications.get(application)?.rules.startingStrategy ?? 'CONFIG';
    return { ...this.#jobContext, strategy };
  }

  #tasks<Kind extends Task['kind']>(...kinds: Kind[]): Map<string, Task & { kind: Kind }> {
    const isWanted = (entry: [string, Task]): entry is [string, Task & { kind: Kind }] =>
      kinds.some((kind) => kind === entry[1].kind);
    return new Map([...this.#parts.replica.tables.tasks].filter(isWanted));
  }

  #perform(job: string, work: () => Promise<void>): void {
    if (this.#busy.has(job)) return;
    this.#busy.add(job);
    const attempt = async () => {
      try {
        await work();
      } catch (error) {
        if (this.#routine.signal.aborted) return;
        this.#parts.log.write('error', `cluster: the ${job} failed: ${errorDetail(error)}`);
        await sleepOrThrow(AFTER_ERROR_MILLISECONDS, this.#masterTerm);
      }
      this.#busy.delete(job);
      this.review();
    };
    attempt().catch(logUnlessAborted(this.#parts.log, `the ${job}`));
  }

  async #work<T>(tasks: ReadonlyMap<string, T>, work: (tasks: T[]) => Promise<void>): Promise<void> {
    await work([...tasks.values()]);
    await this.#write([...tasks.keys()].map((name) => remove('tasks', name)));
  }

  async #write(writes: Write[]): Promise<void> {
    const { session } = this.#parts;
    const stillMaster = { key: MASTER_KEY, lease: session.id };
    while (writes.length > 0) await session.commit([stillMaster], writes.splice(0, MOST_WRITES));
  }

  async #recordLosses(identifier: string): Promise<void> {
    const { session, replica, log } = this.#parts;
    const lost = [...replica.tables.reports.values()].filter((each) => each.identifier === identifier && each.active);
    log.write('warn', `cluster: ${identifier} is gone, and with it ${lost.map(fullNameOf).join(', ')}`);
    await recordLosses(session, replica, lost, { key: keyOf('members', identifier), value: undefined });
  }

  async #recover(name: string, incidents: readonly Incident[]): Promise<void> {
    const { view, jobs, log } = this.#parts;
    const application = view().applications.get(name);
    const failures = incidents.flatMap((incident) => {
      const process = view().processes.get(fullNameOf(incident));
      return process && (incident.kind === 'crashed' || process.copies.length === 0) ? { ...incident, process } : [];
    });
    if (!application?.rules.managed || failures.length === 0) return;
    const strategies = failures.map(({ process }) => process.rules.runningFailure);
    const strategy = runningFailureStrategy(strategies, application.state === 'STOPPED');
    log.write('warn', `cluster: applying ${strategy} to ${name}, for ${failures.map(fullNameOf).join(', ')}`);
    const jobContext = this.#jobContextFor(name);
    if (strategy === 'SHUTDOWN' || strategy === 'RESTART') {
      return this.#write([put('tasks', randomUUID(), { kind: 'end', ending: strategy })]);
    }
    if (strategy === 'STOP_APPLICATION' || strategy === 'RESTART_APPLICATION')
      await jobs.stopApplication(name, jobContext);
    if (strategy === 'STOP_APPLICATION') return;
    if (strategy === 'RESTART_APPLICATION') await jobs.startApplication(name, jobContext);
    const isLeftToDo = ({ rules }: ClusterProcess) =>
      rules.runningFailure === 'RESTART_PROCESS' && (strategy === 'RESTART_PROCESS' || rules.startSequence === 0);
    const restarts = failures.filter(({ process }) => isLeftToDo(process));
    await Promise.all(
      restarts.map(({ process, extraArgs }) => jobs.startProcesses([process], { ...jobContext, extraArgs })),
    );
  }

  async #distribute(everything: boolean): Promise<void> {
    const { view, jobs } = this.#parts;
    for (const step of startSteps([...view().applications.values()])) {
      const current = step.flatMap(({ name }) => view().applications.get(name) ?? []);
      const starts = current
        .filter((application) => everything || needsDistribution(application))
        .map(({ name, state }) => {
          const resume = !everything || state !== 'STOPPED';
          return jobs.startApplication(name, { ...this.#jobContextFor(name), resume });
        });
      await Promise.all(starts);
    }
  }

  async #conciliate(strategy: ConciliationStrategy): Promise<void> {
    const { view, jobs, log } = this.#parts;
    const settle = async (process: ClusterProcess) => {
      const { namespec, group, name, extraArgs } = process;
      log.write('warn', `cluster: ${namespec} runs more than once, applying ${strategy}`);
      await jobs.stopCopies(copiesToStop(strategy, process.copies.filter(isUp)), this.#jobContext);
      if (strategy === 'RESTART') await jobs.startProcesses([process], this.#jobContextFor(group));
      return strategy === 'RUNNING_FAILURE' ? put('tasks', randomUUID(), { kind: 'lost', group, name, extraArgs }) : [];
    };
    await this.#write((await Promise.all(view().conflicts.map(settle))).flat());
  }

  /** Stops the managed applications in order, then tells the other instances to end, and then this one. */
  async #end(ending: EndAction): Promise<void> {
    const { view, jobs, announce, session, replica } = this.#parts;
    const jobContext = { asMaster: true, signal: this.#masterTerm };
    const orderEnd = (identifier: string) => jobs.order(identifier, { kind: 'end', ending }, jobContext);
    this.#routine.abort();
    await announce(ending === 'RESTART' ? 'RESTARTING' : 'SHUTTING_DOWN');
    const others = [...replica.tables.members.keys()].filter(
      (identifier) => identifier !== session.memberId.identifier,
    );
    for (const step of stopSteps([...view().applications.values()].filter(({ rules }) => rules.managed))) {
      await Promise.all(step.map(({ name }) => jobs.stopApplication(name, jobContext)));
    }
    await announce('FINAL');
    await Promise.all(others.map(orderEnd));
    await this.#write([...replica.tables.tasks.keys()].map((name) => remove('tasks', name)));
    await orderEnd(session.memberId.identifier);
  }
}
