// restart, and restart --rolling
import { planMoves } from '../../../lib/changes/apply/moves';
import { changesOf } from '../../../lib/changes/changes';
import { isIdleScheduledJob } from '../../../lib/changes/conditions';
import type { Change } from '../../../lib/changes/queue';
import { PROBLEMS, type ChangeReport, type Outcome } from '../../../lib/changes/report';
import { rollingRestart, type RollingTargets } from '../../../lib/changes/rolling-restart';
import type { Pace } from '../../../lib/changes/rollout';
import { Scope } from '../../../lib/changes/scope';
import { byText } from '../../../lib/config/compare';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault, FAULT_CODES } from '../../contract/faults';
import { fullName, parseTarget } from '../../contract/process-names';
import type * as structs from '../../contract/schemas/changes';
import type { ProcessResult } from '../../contract/schemas/supervisor';
import { applyToEach, startEach, startTogether, stopEach, stopProcess } from '../commands';
import type { CallContext } from '../method';
import { resolveName } from '../names';
import { toFault } from '../to-fault';
import { checkPace, reported } from './reports';

const HARMLESS: readonly number[] = [FAULT_CODES.SUCCESS, FAULT_CODES.NOT_RUNNING, FAULT_CODES.ALREADY_STARTED];

function distinctTargets(names: readonly string[]): readonly string[] {
  if (names.length === 0) throw fault('BAD_ARGUMENTS', 'no process is named');
  return names.includes('all') ? ['all'] : names;
}

function claimsOf(supervisor: Supervisor, targets: readonly string[]): Scope {
  if (targets.includes('all')) return Scope.everything();
  const claims = new Scope();
  for (const { group, name } of targets.map(parseTarget)) {
    const process = name === undefined ? undefined : supervisor.group(group)?.find(name);
    if (name === undefined || process) claims.add(group, process?.settings.programName);
  }
  return claims;
}

/** Throws BAD_NAME. `process` is set if the target is a single one. */
function resolve(supervisor: Supervisor, target: string): { process?: ManagedProcess; processes: ManagedProcess[] } {
  if (target === 'all') return { processes: supervisor.processes };
  const { group, process } = resolveName(supervisor, target);
  return { process, processes: process ? [process] : group.byPriority };
}

/** Target by target, with the results that separate calls would give. */
async function stopThenStart(supervisor: Supervisor, targets: readonly string[], change: Change, report: ChangeReport) {
  const changes = changesOf(supervisor);
  const failures: string[] = [];
  const note = (action: 'stop' | 'start', name: string, status: number, description: string) => {
    const problem = PROBLEMS.find((each) => FAULT_CODES[each] === status);
    report.add(action, name, problem && description, problem);
    if (!HARMLESS.includes(status)) failures.push(description);
  };
  const attempt = async (action: 'stop' | 'start', target: string, work: () => Promise<ProcessResult[]>) => {
    try {
      for (const result of await work()) note(action, fullName(result), result.status, result.description);
    } catch (error) {
      const { code, message } = toFault(error, 'extended.restart', supervisor.log);
      note(action, target, code, message);
    }
  };

  const idleJobs = new Set(targets.includes('all') ? supervisor.processes.filter(isIdleScheduledJob) : []);
  const unmarks: (() => void)[] = [];
  for (const target of targets) {
    await attempt('stop', target, () => {
      const { process, processes } = resolve(supervisor, target);
      // One that is named twice is not running the second time.
      const fresh = processes.filter((each) => !changes.marks.has('restarting', each));
      unmarks.push(
        changes.marks.add(
          'restarting',
          fresh.filter(({ isStoppable }) => isStoppable),
        ),
      );
      if (!process) return stopEach(supervisor, fresh, true);
      if (fresh.length === 0) throw fault('NOT_RUNNING', target);
      return applyToEach([process], () => stopProcess(supervisor, process, target, true));
    });
  }
  for (const unmark of unmarks) unmark();

  for (const [index, target] of targets.entries()) {
    const start = async () => {
      const { process, processes } = resolve(supervisor, target);
      if (supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
      const options = { change, wait: true };
      if (!process)
        return startEach(
          supervisor,
          processes.filter((each) => !idleJobs.has(each)),
          options,
        );
      const results = startTogether(supervisor, new Map([[process, target]]), options);
      return applyToEach([process], results);
    };
    // A start may wait without end, so the claims go with the first. Each later one takes its turn again.
    const started = attempt('start', target, async () =>
      index === 0
        ? start()
        : changes.command('start', claimsOf(supervisor, [target]), () => {
            if (index === targets.length - 1) changes.queue.end(change);
            return start();
          }),
    );
    if (targets.length === 1) changes.queue.end(change);
    else changes.queue.release(change);
    await started;
  }
  report.cause = failures[0] ?? '';
  return failures.length === 0;
}

export function restart(
  { supervisor }: CallContext,
  names: readonly string[],
  id: string,
): Promise<structs.ChangeReport> {
  const targets = distinctTargets(names);
  return reported(supervisor, 'restart', id, (report) =>
    changesOf(supervisor).run('restart', claimsOf(supervisor, targets), async (change): Promise<Outcome> => {
      report.state = 'running';
      return (await stopThenStart(supervisor, targets, change, report)) ? 'done' : 'failed';
    }),
  );
}

function rollingTargets(supervisor: Supervisor, targets: readonly string[]): RollingTargets {
  const byName = (a: ManagedProcess, b: ManagedProcess) =>
    byText(a.settings.groupName, b.settings.groupName) || byText(a.settings.name, b.settings.name);
  const found = new Map<ManagedProcess, boolean>();
  for (const { process, processes } of targets.map((target) => resolve(supervisor, target))) {
    for (const each of processes.sort(byName)) found.set(each, process !== undefined || found.get(each) === true);
  }
  return found;
}

/** The config on disk may be broken or ahead of what runs, and a restart takes up neither. */
async function pendingNote(
  { supervisor, daemon }: CallContext,
  processes: readonly ManagedProcess[],
): Promise<string[]> {
  try {
    const groups = new Set(processes.map(({ settings }) => settings.groupName));
    const pending = planMoves(supervisor, await daemon.readConfig(), groups).map(({ name }) => name);
    if (pending.length === 0) return [];
    return [
      `a config change to ${pending.join(', ')} is pending: a restart keeps the old settings, and apply does not`,
    ];
  } catch {
    return ['the config on disk cannot be applied: plan says why'];
  }
}

export function restartRolling(
  context: CallContext,
  names: readonly string[],
  pace: Pace,
  id: string,
): Promise<structs.ChangeReport> {
  const { supervisor } = context;
  const targets = distinctTargets(names);
  checkPace(pace);
  const select = () => rollingTargets(supervisor, targets);
  const named = [...select().keys()];
  return reported(supervisor, 'rolling restart', id, async (report) => {
    const outcome = await rollingRestart(supervisor, { claims: claimsOf(supervisor, targets), select }, pace, report);
    if (!supervisor.shuttingDown) report.notes.push(...(await pendingNote(context, named)));
    return outcome;
  });
}
