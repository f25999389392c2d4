// After an upgrade or adoption, groups keep their stored settings, even if the config file has changed since.
import { isDeepStrictEqual } from 'node:util';
import { couldHaveMade } from '../config/counts';
import { ConfigError } from '../config/errors';
import type { GroupSettings, ProcessSettings, ProgramSettings } from '../config/settings';
import type { PlainGroup } from './settings';

export function plainGroup(group: GroupSettings): PlainGroup {
  return { ...group, programs: group.programs.map(({ name, processes }) => ({ name, processes })) };
}

/** Stored only when set, so a process that lacks one was started without it, whatever the config says by now. */
const ONLY_WHEN_SET = new Set(['listen', 'notify']);

/** Settings from an older release lack what has been added since. The config on disk has a value for it. */
export function completeProcess(saved: ProcessSettings, onDisk: GroupSettings | undefined): ProcessSettings {
  const [model] = onDisk?.programs.find(({ name }) => name === saved.programName)?.processes ?? [];
  const missing = Object.entries(model ?? {}).filter(([key]) => !(key in saved) && !ONLY_WHEN_SET.has(key));
  if (!model || missing.length === 0) return saved;
  const [stdout, stderr] = [
    { ...model.stdout, ...saved.stdout },
    { ...model.stderr, ...saved.stderr },
  ];
  return { ...Object.fromEntries(missing), ...saved, stdout, stderr };
}

/** `running` are the settings of its processes. */
export function completeGroup(
  saved: PlainGroup,
  onDisk: GroupSettings | undefined,
  running: readonly ProcessSettings[],
): GroupSettings {
  const programs = saved.programs.map(({ name, processes: plain }): ProgramSettings => {
    const processes = plain.map((process) => completeProcess(process, onDisk));
    const source = onDisk?.programs.find((program) => program.name === name);
    // With numprocs=0, only the processes that `scale` has added show what the section said.
    const scaled = processes.length > 0 ? [] : running.filter(({ programName }) => programName === name);
    const isUnedited =
      source &&
      isDeepStrictEqual(source.processes, processes) &&
      (scaled.length === 0 || couldHaveMade(source, scaled));
    const withNumprocs = (numprocs: number) => {
      if (isUnedited) return source.withNumprocs(numprocs);
      if (numprocs === processes.length) return processes;
      throw new ConfigError([
        { message: `the config of ${name} differs from what runs: apply it, or undo the edit and reread` },
      ]);
    };
    return { name, processes, withNumprocs };
  });
  return { ...(onDisk?.kind === saved.kind && onDisk), ...saved, programs };
}
