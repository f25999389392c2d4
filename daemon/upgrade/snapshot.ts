// A running supervisor as plain data, and back.
import type { Config, ProcessSettings } from '../../lib/config/settings';
import { errorDetail } from '../../lib/os/errors';
import { watchChild } from '../../lib/os/reaper';
import { SIGKILL } from '../../lib/os/signals';
import { sendSignal } from '../../lib/os/spawn';
import type { KeepDescriptor, SavedProcess } from '../../lib/process/saved';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { helperPids } from '../helper-processes';
import { completeGroup, completeProcess, plainGroup } from '../../lib/formats/complete-settings';
import type { FixedConfig } from '../../lib/formats/config';
import type { PlainGroup } from '../../lib/formats/settings';

interface SavedGroup {
  readonly settings: PlainGroup;
  readonly processes: readonly (SavedProcess & { readonly settings: ProcessSettings })[];
}

export interface Snapshot {
  /** As the daemon was started or last reloaded with. */
  readonly config: FixedConfig;
  readonly groups: readonly SavedGroup[];
  /** By the names of their rows. */
  readonly features: ReadonlyMap<string, unknown>;
  /** The same, for rows with `isDispensable`. */
  readonly dispensable?: ReadonlyMap<string, unknown>;
  /** The pids of hooks and checks. */
  readonly helpers: readonly number[];
}

/** `started` is the config that the supervisor was made from. */
export function takeSnapshot(supervisor: Supervisor, started: FixedConfig, keep: KeepDescriptor): Snapshot {
  const features = new Map<string, unknown>();
  const dispensable = new Map<string, unknown>();
  for (const row of supervisor.resources.features) {
    const saved = supervisor.attached(row)?.save?.(keep);
    if (saved !== undefined && row.name !== undefined)
      (row.isDispensable ? dispensable : features).set(row.name, saved);
  }
  const groups = supervisor.groups.map((group) => ({
    settings: plainGroup(group.settings),
    processes: group.processes.map((process) => ({ ...process.save(keep), settings: process.settings })),
  }));
  return { config: started, groups, features, dispensable, helpers: helperPids(supervisor) };
}

export function upgradeVeto(supervisor: Supervisor): string | undefined {
  return supervisor.features.map((feature) => feature.vetoUpgrade?.()).find(Boolean);
}

/** The config to make the next supervisor from. */
export function configInEffect({ config, groups }: Snapshot, onDisk: Config | undefined): Config {
  const groupsOnDisk = new Map(onDisk?.groups.map((group) => [group.name, group]));
  return {
    ...config,
    daemon: { ...onDisk?.daemon, ...config.daemon },
    servers: config.servers.map((server) => ({ ...onDisk?.servers[0], ...server })),
    groups: groups.map(({ settings, processes }) =>
      completeGroup(
        settings,
        groupsOnDisk.get(settings.name),
        processes.map((each) => each.settings),
      ),
    ),
    notices: [],
  };
}

/** For a new supervisor, made from `configInEffect`. */
export async function restoreFeatures(supervisor: Supervisor, snapshot: Snapshot): Promise<void> {
  const features = new Map([...snapshot.features, ...(snapshot.dispensable ?? [])]);
  for (const row of supervisor.resources.features) {
    if (row.name === undefined || !features.has(row.name)) continue;
    try {
      (await supervisor.feature(row)).restore?.(features.get(row.name));
    } catch (error) {
      supervisor.log.write('critical', `could not restore the state of ${row.name}: ${errorDetail(error)}`);
    }
  }
}

/** In place of a normal start. */
export function restoreProcesses(supervisor: Supervisor, { groups, helpers }: Snapshot): void {
  // The code that awaited these hooks and checks is gone. The resumed phases run them again.
  for (const pid of helpers) {
    watchChild(pid, () => undefined);
    sendSignal(-pid, SIGKILL);
  }
  const saved = new Map<ProcessSettings, SavedProcess>();
  const plans = supervisor.config.groups.map((settings, index) => {
    const processes = (groups[index]?.processes ?? []).map((process) => {
      const complete = completeProcess(process.settings, settings);
      saved.set(complete, process);
      return complete;
    });
    return { settings, processes };
  });
  const removeHooks = supervisor.addHooks({ restoreProcess: (settings) => saved.get(settings) });
  supervisor.open(plans);
  removeHooks();
}
