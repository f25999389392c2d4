// What the launcher (launcher/main.c) has told us, and how to go through it again.
import { machine } from 'node:os';
import { existsSync } from './fs';
import { packagePath } from './installation';
import { getLimit, type Limits } from './limits';

export const COMPILED_LAUNCHER = packagePath('build/launcher');

/** By the name that `uname -m` prints. */
export const prebuiltLauncher = (machineName: string) => packagePath('prebuilds', `launcher-${machineName}`);

export function launcherFile(): string {
  return existsSync(COMPILED_LAUNCHER) ? COMPILED_LAUNCHER : prebuiltLauncher(machine());
}

/** Undefined if Node was run directly, as in `node bin/supervisord`. */
export function startingDescriptorLimit(): number | undefined {
  const limit = process.env.SUPERVISORD_TS_DESCRIPTOR_LIMIT;
  return limit === undefined ? undefined : Number(limit);
}

/** For a child that should not inherit the descriptor limit that Node raised. */
export function startingLimits(): Limits {
  const soft = startingDescriptorLimit();
  return soft === undefined ? {} : { nofile: { ...getLimit('nofile'), soft } };
}

export const wasLaunched = (): boolean => startingDescriptorLimit() !== undefined;

/** The file and the first arguments that start this version of this command again, on the same Node. */
export function ownCommand(launcherOptions: readonly string[] = []): { file: string; argv: string[] } {
  const script = process.argv[1] ?? '';
  if (!wasLaunched()) return { file: process.execPath, argv: [process.argv0, ...process.execArgv, '--', script] };
  const file = launcherFile();
  return { file, argv: [file, '--node', process.execPath, ...launcherOptions, '--', script] };
}
