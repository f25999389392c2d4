import { planMoves } from '../../../lib/changes/apply/group-moves';
import { rollingRestart, type RollingTargets } from '../../../lib/changes/rolling-restart';
import type { Pace } from '../../../lib/changes/rollout';
import { byText } from '../../../lib/config/compare';
import type { ManagedProcess } from '../../../lib/process/managed-process';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import type { ChangeReport } from '../../contract/schemas/changes';
import type { CallContext } from '../method';
import { checkPace, reported } from './reports';
import { checkedTargets, claimsOf, resolveTarget } from './targets';

function rollingTargets(supervisor: Supervisor, targets: readonly string[]): RollingTargets {
  const byName = (a: ManagedProcess, b: ManagedProcess) =>
    byText(a.settings.groupName, b.settings.groupName) || byText(a.settings.name, b.settings.name);
  const found = new Map<ManagedProcess, boolean>();
  for (const { process, processes } of targets.map((target) => resolveTarget(supervisor, target))) {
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
): Promise<ChangeReport> {
  const { supervisor } = context;
  const targets = checkedTargets(names);
  checkPace(pace);
  const select = () => rollingTargets(supervisor, targets);
  const named = [...select().keys()];
  return reported(supervisor, 'rolling restart', id, async (report) => {
    const outcome = await rollingRestart(supervisor, { claims: claimsOf(supervisor, targets), select }, pace, report);
    if (!supervisor.shuttingDown) report.notes.push(...(await pendingNote(context, named)));
    return outcome;
  });
}
