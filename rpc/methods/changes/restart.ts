// A stop and then a start, target by target, with the results that separate calls would give.
import { changesOf } from '../../../lib/changes/changes';
import { isIdleScheduledJob } from '../../../lib/changes/conditions';
import type { Change } from '../../../lib/changes/queue';
import { PROBLEMS, type ChangeReport, type Outcome } from '../../../lib/changes/report';
import type { Cancel } from '../../../lib/os/clock';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault, FAULT_CODES } from '../../contract/faults';
import { fullName } from '../../contract/process-names';
import type * as structs from '../../contract/schemas/changes';
import type { ProcessResult } from '../../contract/schemas/supervisor';
import { applyToEach, startEach, startTogether, stopEach, stopProcess } from '../commands';
import type { CallContext } from '../method';
import { toFault } from '../to-fault';
import { reported } from './reports';
import { checkedTargets, claimsOf, resolveTarget } from './targets';

const HARMLESS: readonly number[] = [FAULT_CODES.SUCCESS, FAULT_CODES.NOT_RUNNING, FAULT_CODES.ALREADY_STARTED];

class Restart {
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

  async run([first, ...later]: readonly [string, ...string[]]): Promise<Outcome> {
    const supervisor = this.#supervisor;
    const changes = changesOf(supervisor);
    this.#report.state = 'running';
    if (first === 'all') this.#passedOver = new Set(supervisor.processes.filter(isIdleScheduledJob));
    for (const target of [first, ...later]) await this.#attempt('stop', target, () => this.#stop(target));
    for (const unmark of this.#unmarks) unmark();

    // A start may wait without end, so the claims go with the first command. Each later one takes its turn again.
    await this.#attempt('start', first, () => this.#start(first, later.length === 0));
    for (const [index, target] of later.entries()) {
      const start = () => this.#start(target, index === later.length - 1);
      await this.#attempt('start', target, () => changes.command('start', claimsOf(supervisor, [target]), start));
    }
    return this.#report.cause === '' ? 'done' : 'failed';
  }

  #stop(target: string): Promise<ProcessResult[]> {
    const supervisor = this.#supervisor;
    const { marks } = changesOf(supervisor);
    const { process, processes } = resolveTarget(supervisor, target);
    // One that is named twice is not running the second time.
    const fresh = processes.filter((each) => !marks.has('restarting', each));
    const running = fresh.filter(({ isStoppable }) => isStoppable);
    this.#unmarks.push(marks.add('restarting', running));
    if (!process) return stopEach(supervisor, fresh, true);
    if (running.length === 0) throw fault('NOT_RUNNING', target);
    return applyToEach([process], () => stopProcess(supervisor, process, target, true));
  }

  #start(target: string, isLast: boolean): Promise<ProcessResult[]> {
    const supervisor = this.#supervisor;
    const options = { change: this.#change, wait: true };
    try {
      if (supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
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
      for (const result of await work()) note(fullName(result), result.status, result.description);
    } catch (error) {
      const { code, message } = toFault(error, 'extended.restart', this.#supervisor.log);
      note(target, code, message);
    }
  }
}

export function restart(
  { supervisor }: CallContext,
  names: readonly string[],
  id: string,
): Promise<structs.ChangeReport> {
  const targets = checkedTargets(names);
  return reported(supervisor, 'restart', id, (report) =>
    changesOf(supervisor).run('restart', claimsOf(supervisor, targets), (change) =>
      new Restart(supervisor, change, report).run(targets),
    ),
  );
}
