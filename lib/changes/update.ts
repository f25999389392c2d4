import type { Config } from '../config/settings';
import type { Supervisor } from '../supervisor/supervisor';
import { changesOf } from './changes';
import { planUpdate } from './plan-update';
import type { Change } from './queue';
import type { ChangeReport, Outcome } from './report';
import { Scope } from './scope';
import { processesIn, unsettledGroups } from './select-groups';

const UNSTOPPABLE = 'has problems; not removing';

async function replaceGroups(
  supervisor: Supervisor,
  config: Config,
  change: Change,
  report: ChangeReport,
): Promise<Outcome> {
  const changes = changesOf(supervisor);
  const { added, changed, removed } = supervisor.diff(config);
  const claimed = (names: string[]) => names.filter((name) => change.claims.hasGroup(name));
  const diff = { added: claimed(added), changed: claimed(changed), removed: claimed(removed) };
  const wanted = new Map(config.groups.map((group) => [group.name, group]));
  const inUse = supervisor.groups.map(({ settings }) => settings);
  const membersOf = (names: readonly string[]) => names.flatMap((name) => supervisor.group(name)?.byPriority ?? []);
  const failed = new Set<string>();

  function replace(name: string): void {
    const [group, settings] = [supervisor.group(name), wanted.get(name)];
    if (group?.processes.some(({ state }) => state === 'UNKNOWN')) {
      failed.add(name);
      return report.add('stop', name, UNSTOPPABLE, 'FAILED');
    }
    if (group) {
      report.add('stop', name);
      supervisor.removeGroup(group);
    }
    if (settings) supervisor.addGroup(settings);
    changes.separateCalls.release(name);
    report.add(group ? (settings ? 'update' : 'remove') : 'add', name);
  }

  for (const { replaced, started } of planUpdate(diff, inUse, config.groups)) {
    const leaving = membersOf(replaced);
    const unmark = changes.marks.add('restarting', leaving);
    await Promise.all(leaving.map((process) => process.stopAndWait()));
    unmark();
    if (supervisor.shuttingDown) {
      report.cause = 'the daemon is shutting down';
      return 'cancelled';
    }
    replaced.forEach(replace);
    const fresh = started.filter((name) => !failed.has(name));
    changes.autostart(
      fresh.flatMap((name) => supervisor.group(name)?.processes ?? []),
      change,
    );
  }
  if (failed.size > 0) report.cause = `could not stop all of ${[...failed].join(', ')}`;
  return failed.size > 0 ? 'failed' : 'done';
}

/** Replaces those of the chosen groups that differ from the config. It does not wait for what it starts. */
export function update(
  supervisor: Supervisor,
  config: Config,
  chosen: ReadonlySet<string>,
  report: ChangeReport,
): Promise<Outcome> {
  const { added, changed, removed } = supervisor.diff(config);
  const differing = [...added, ...changed, ...removed].filter((name) => chosen.has(name));
  const claims = Scope.ofGroups([...differing, ...unsettledGroups(supervisor, chosen)]);
  const changes = changesOf(supervisor);
  const work = (change: Change) => {
    report.state = 'running';
    return replaceGroups(supervisor, config, change, report);
  };
  return changes.run('update', claims, work, { needs: changes.needsOf(processesIn(config, claims)) });
}
