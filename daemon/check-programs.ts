// What would keep programs from running as their config says. These are only warnings: the daemon would start, and a
// file may be in place by the time it is needed.
import { constants } from 'node:fs';
import type { Check, Config, ProcessSettings, ProgramSettings } from '../lib/config/settings';
import { readEnvFile } from '../lib/features/environment/environment';
import { errorCode, errorMessage } from '../lib/os/errors';
import { accessSync, existsSync } from '../lib/os/fs';
import { commandWords, findExecutable } from '../lib/process/launch';

function failureOf(attempt: () => unknown, prefix = ''): string[] {
  try {
    attempt();
    return [];
  } catch (error) {
    return [prefix + errorMessage(error)];
  }
}

function checkStdinFile(file: string | undefined): void {
  try {
    if (file !== undefined) accessSync(file, constants.R_OK);
  } catch (error) {
    throw new Error(`can't open stdin_file ${file ?? ''}: ${errorCode(error) ?? errorMessage(error)}`);
  }
}

function checkDirectory(directory: string | undefined): void {
  if (directory !== undefined && !existsSync(`${directory}/`)) throw new Error(`${directory} is not a directory`);
}

function launchFailures(settings: ProcessSettings): string[] {
  const environment = new Map<string, string>();
  const files = settings.envFiles.flatMap((file) =>
    failureOf(() => {
      for (const [name, value] of readEnvFile(file, settings.preStartHook !== undefined)) environment.set(name, value);
    }),
  );
  for (const [name, value] of settings.environment) environment.set(name, value);
  const lookUp = (command: string | undefined, prefix?: string) =>
    command === undefined ? [] : failureOf(() => findExecutable({ argv: commandWords(command), environment }), prefix);
  const commandOf = (check: Check | undefined) => (check?.kind === 'command' ? check.command : undefined);
  return [
    ...lookUp(settings.command),
    ...lookUp(commandOf(settings.ready?.check), 'ready_check: '),
    ...lookUp(commandOf(settings.liveness?.check), 'liveness_check_script: '),
    ...lookUp(settings.preStartHook?.command, 'pre_start_hook: '),
    ...lookUp(settings.preStopHook?.command, 'pre_stop_hook: '),
    ...lookUp(settings.postStopHook?.command, 'post_stop_hook: '),
    ...files,
    ...failureOf(() => checkDirectory(settings.directory)),
    ...failureOf(() => checkStdinFile(settings.stdinFile)),
  ];
}

/** Goes by the first process of each program. */
export function programWarnings({ groups }: Config): string[] {
  const firstOf = (programs: readonly ProgramSettings[]) => programs.flatMap(({ processes }) => processes.slice(0, 1));
  const all = firstOf(groups.flatMap(({ programs }) => programs));
  const named = new Map<string, readonly ProcessSettings[]>([
    ...groups.map(({ name, programs }) => [name, firstOf(programs)] as const),
    ...all.map((settings) => [settings.programName, [settings]] as const),
  ]);
  // Supervisor, which ignores depends_on, leaves these stopped.
  const startedAlong = ({ autostart, dependsOn }: ProcessSettings) =>
    dependsOn
      .flatMap((name) => named.get(name) ?? [])
      .filter((needed) => autostart && !needed.autostart && !needed.oneshot)
      .map(({ programName }) => `depends_on starts ${programName}, although that has autostart=false`);
  return all.flatMap((settings) =>
    [...launchFailures(settings), ...startedAlong(settings)].map((text) => `program ${settings.programName}: ${text}`),
  );
}
