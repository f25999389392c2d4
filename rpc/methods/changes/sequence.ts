// A start, stop or restart of several targets, one after another, with the results that separate calls would give.
import { changesOf } from '../../../lib/changes/changes';
import { isIdleScheduledJob } from '../../../lib/changes/conditions';
import { planTargets } from '../../../lib/changes/plan-targets';
import type { Change } from '../../../lib/changes/queue';
import { PROBLEMS, type ChangeReport, type Outcome } from '../../../lib/changes/report';
import { Scope } from '../../../lib/changes/scope';
import type { Cancel } from '../../../lib/os/clock';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault, FAULT_CODES } from '../../contract/faults';
import { fullName, parseTarget } from '../../contract/process-names';
import type * as structs from '../../contract/schemas/changes';
import type { ProcessResult } from '../../contract/schemas/supervisor';
import { applyToEach } from '../commands';
import type { CallContext } from '../method';
import { resolveName } from '../names';
import { startEach, startTogether } from '../starting';
import { stopAll, stopEach, stopGroup, stopProcess, stopWithinChange } from '../stopping';
import { toFault } from '../to-fault';
import { reported } from './reports';
import { checkedTargets, claimsOf, resolveTarget } from './targets';

const HARMLESS: readonly number[] = [FAULT_CODES.SUCCESS, FAULT_CODES.NOT_RUNNING, FAULT_CODES.ALREADY_STARTED];

type Kind = 'start' | 'stop' | 'restart';

class Sequence {
  readonly #unmarks: Cancel[] = [];
  #passedOver = new Set<ManagedProcess>();
  readonly #supervisor: Supervisor;
  readonly #change: Change;
  readonly #report: ChangeReport;

  constructor(supervisor: Supervisor, change: Change, report: ChangeReport) {
    this.#supervisor = supervisor;
    this.#change = change;
    this.#report = report;
  }

  async run(kind: Kind, targets: readonly string[]): Promise<Outcome> {
    const supervisor = this.#supervisor;
    this.#report.state = 'running';
    if (targets.includes('all')) this.#passedOver = new Set(supervisor.processes.filter(isIdleScheduledJob));
    if (kind === 'stop') for (const target of targets) this.#announceStop(target);
    for (const target of kind === 'start' ? [] : this.#inOrder('stop', targets)) {
      await this.#attempt('stop', target, () => (kind === 'stop' ? this.#stop(target) : this.#stopForRestart(target)));
    }
    for (const unmark of this.#unmarks) unmark();
    const started = kind === 'stop' ? [] : this.#inOrder('start', targets);
    const hurried = new Promise<void>((resolve) => (this.#change.onHurry = resolve));
    for (const [index, target] of started.entries()) {
      const start = () => this.#start(target, index === started.length - 1);
      // A start may wait without end, so the claims go with the first command. Each later one takes its turn again.
      const inTurn = () => changesOf(supervisor).command('start', claimsOf(supervisor, [target]), start);
      await Promise.race([this.#attempt('start', target, index === 0 ? start : inTurn), hurried]);
    }
    return this.#report.cause === '' ? 'done' : 'failed';
  }

  #inOrder(action: 'start' | 'stop', targets: readonly string[]): readonly string[] {
    return planTargets(changesOf(this.#supervisor).graph, action, targets, (target) => this.#processesOf(target));
  }

  /** At once, or an earlier change could start a target while those before it are stopping. */
  #announceStop(target: string): void {
    if (target === 'all') return;
    const { group, name } = parseTarget(target);
    changesOf(this.#supervisor).noteStop(new Scope().add(group, name), this.#processesOf(target));
  }

  #processesOf(target: string): ManagedProcess[] {
    try {
      return resolveTarget(this.#supervisor, target).processes;
    } catch {
      return [];
    }
  }

  #stop(target: string): Promise<ProcessResult[]> {
    const supervisor = this.#supervisor;
    if (target === 'all') return stopAll(supervisor, true);
    const { group, process } = resolveName(supervisor, target);
    if (!process) return stopGroup(supervisor, group, true);
    return applyToEach([process], () => stopProcess(supervisor, process, target, true));
  }

  #stopForRestart(target: string): Promise<ProcessResult[]> {
    const supervisor = this.#supervisor;
    const { marks } = changesOf(supervisor);
    const { process, processes } = resolveTarget(supervisor, target);
    // One that is named twice is not running the second time.
    const fresh = processes.filter((each) => !marks.has('restarting', each));
    const running = fresh.filter(({ isStoppable }) => isStoppable);
    this.#unmarks.push(marks.add('restarting', running));
    if (!process) return stopEach(supervisor, fresh, true);
    if (fresh.length === 0) throw fault('NOT_RUNNING', target);
    return applyToEach([process], () => stopWithinChange(supervisor, process, target, true));
  }

  #start(target: string, isLast: boolean): Promise<ProcessResult[]> {
    const supervisor = this.#supervisor;
    const options = { change: this.#change, wait: true };
    try {
      const { process, processes } = resolveTarget(supervisor, target);
      if (process) return applyToEach([process], startTogether(supervisor, new Map([[process, target]]), options));
      const due = processes.filter((each) => !this.#passedOver.has(each));
      return startEach(supervisor, due, options);
    } finally {
      changesOf(supervisor).queue[isLast ? 'end' : 'release'](this.#change);
    }
  }

  async #attempt(action: 'stop' | 'start', target: string, work: () => ProcessResult[] | Promise<ProcessResult[]>) {
    const note = (name: string, status: number, description: string) => {
      const problem = PROBLEMS.find((each) => FAULT_CODES[each] === status);
      this.#report.add(action, name, problem && description, problem);
      if (!HARMLESS.includes(status)) this.#report.cause ||= description;
    };
    try {
      if (this.#supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
      for (const result of await work()) note(fullName(result), result.status, result.description);
    } catch (error) {
      const { code, message } = toFault(error, `extended.${this.#report.kind}`, this.#supervisor.log);
      note(target, code, message);
    }
  }
}

export function runSequence(
  { supervisor }: CallContext,
  kind: Kind,
  names: readonly string[],
  id: string,
): Promise<structs.ChangeReport> {
  const targets = checkedTargets(names);
  // A stop claims nothing, so that it never waits.
  const claims = kind === 'stop' ? new Scope() : claimsOf(supervisor, targets);
  return reported(supervisor, kind, id, (report) =>
    changesOf(supervisor).run(kind, claims, (change) => new Sequence(supervisor, change, report).run(kind, targets)),
  );
}
