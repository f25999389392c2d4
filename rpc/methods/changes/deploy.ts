// plan, apply and update
import { apply, type ApplyOptions } from '../../../lib/changes/apply/apply';
import { describePlan, digestOf } from '../../../lib/changes/apply/describe';
import { planApply, type ApplyPlan } from '../../../lib/changes/apply/plan';
import { selectGroups } from '../../../lib/changes/select-groups';
import { update } from '../../../lib/changes/update';
import { reloadDifferences } from '../../../lib/config/differences';
import type { Config } from '../../../lib/config/settings';
import type { Supervisor } from '../../../lib/supervisor/supervisor';
import { fault } from '../../contract/faults';
import type { ChangeReport, Plan } from '../../contract/schemas/changes';
import { cannotReread } from '../configuration';
import type { CallContext } from '../method';
import { checkPace, reported } from './reports';

function groupsNamed(supervisor: Supervisor, config: Config, names: readonly string[]): ReadonlySet<string> {
  const { chosen, unknown } = selectGroups(
    supervisor,
    config,
    names.map((name) => name.replace(/:\*?$/, '')),
  );
  if (unknown.length > 0) throw fault('BAD_NAME', unknown.join(' '));
  return chosen;
}

const warningsOf = ({ notices }: Config) => notices.flatMap(({ level, message }) => (level === 'warn' ? message : []));

/** A reload may come before its turn, and it must not act on the supervisor that has gone. */
async function reread({ supervisor, daemon }: CallContext): Promise<Config> {
  await daemon.reread().catch(cannotReread);
  if (supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
  return supervisor.config;
}

export async function plan({ supervisor, daemon }: CallContext, names: readonly string[]) {
  const config = await daemon.readConfig().catch(cannotReread);
  if (supervisor.shuttingDown) throw fault('SHUTDOWN_STATE');
  const planned = planApply(supervisor, config, groupsNamed(supervisor, config, names));
  const reload: Plan['reload'] = reloadDifferences(daemon.startedWith, config);
  return { digest: digestOf(planned), processes: describePlan(planned), reload, warnings: warningsOf(config) };
}

export function applyConfig(
  context: CallContext,
  names: readonly string[],
  { id, digest, ...options }: ApplyOptions & { id: string; digest: string },
): Promise<ChangeReport> {
  const { supervisor, daemon } = context;
  checkPace(options);
  const review = (planned: ApplyPlan) => {
    if (digest !== '' && digest !== digestOf(planned))
      throw fault('FAILED', 'the config or the processes have changed since the plan was made');
  };
  return reported(supervisor, 'apply', id, async (report) => {
    const known = new Set(warningsOf(supervisor.config));
    const config = await reread(context);
    const chosen = groupsNamed(supervisor, config, names);
    const sections = new Set(reloadDifferences(daemon.startedWith, config).map(({ section }) => `[${section}]`));
    const outcome = await apply(supervisor, config, chosen, { ...options, review }, report);
    if (sections.size > 0) report.notes.push(`the changes to ${[...sections].join(', ')} need a reload`);
    for (const warning of warningsOf(config)) if (!known.has(warning)) report.notes.push(`warning: ${warning}`);
    return outcome;
  });
}

export function updateGroups(context: CallContext, names: readonly string[], id: string): Promise<ChangeReport> {
  const { supervisor } = context;
  return reported(supervisor, 'update', id, async (report) => {
    const config = await reread(context);
    const { chosen, unknown } = selectGroups(supervisor, config, names);
    for (const name of unknown) report.add('update', name, `BAD_NAME: ${name}`, 'BAD_NAME');
    const outcome = await update(supervisor, config, chosen, report);
    if (outcome !== 'done' || unknown.length === 0) return outcome;
    report.cause = `no such group: ${unknown.join(' ')}`;
    return 'failed';
  });
}
