// The settings of a process that Supervisor does not have.
import type { Limits } from '../../os/limits';
import { BadValue } from '../errors';
import { RESOURCE_NAMES } from '../keys/lifecycle';
import type { PROGRAM_KEYS } from '../keys/program';
import { words } from '../keys/values';
import type { SectionReader } from '../section-reader';
import type { HookSettings, ProcessSettings } from '../settings';

export type ProgramReader = SectionReader<typeof PROGRAM_KEYS>;

const LONGEST_PAUSE = 300;
const NONE: readonly string[] = [];
const LIMIT_KEYS = RESOURCE_NAMES.map((resource) => [resource, `rlimit_${resource}`] as const);

function readHook(
  reader: ProgramReader,
  key: `${'pre_start' | 'pre_stop' | 'post_stop'}_hook`,
): HookSettings | undefined {
  const [command, timeout] = [reader.get(key), reader.get(`${key}_timeout`)];
  return command === undefined ? undefined : { command, timeout };
}

/** Supervisor never expands it, so a config that runs there may have any `%` in it. */
function readDependsOn(reader: ProgramReader): readonly string[] | undefined {
  const expanded = (word: string) => {
    try {
      return words(reader.expand('depends_on', word));
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      return word;
    }
  };
  const written = reader.get('depends_on');
  if (!written?.some((word) => word.includes('%'))) return written;
  const whole = expanded(reader.entry('depends_on')?.value ?? '');
  return typeof whole === 'string' ? written.flatMap(expanded) : whole;
}

function readLimits(reader: ProgramReader): Limits {
  const limits = LIMIT_KEYS.filter(([, key]) => reader.get(key));
  return Object.fromEntries(limits.map(([resource, key]) => [resource, reader.get(key)]));
}

function readLiveness(reader: ProgramReader): ProcessSettings['liveness'] {
  const check = reader.get('liveness_check_script');
  const rest = {
    initialDelay: reader.get('liveness_check_initial_delay'),
    period: reader.get('liveness_check_period'),
    timeout: reader.get('liveness_check_timeout'),
    failureThreshold: reader.get('liveness_check_failure_threshold'),
    failureAction: reader.get('liveness_check_failure_action'),
  };
  return check && { check, ...rest };
}

function readRestartPause(reader: ProgramReader): ProcessSettings['restartPause'] {
  const initial = reader.get('restartpause') ?? 0;
  const factor = reader.get('restartpause_factor');
  const max = reader.get('restartpause_max') ?? Math.max(initial, LONGEST_PAUSE);
  if (max < initial) reader.fail('restartpause_max is less than restartpause', 'restartpause_max');
  const window = reader.get('restartpause_window');
  return initial ? { initial, factor, max, window } : undefined;
}

export function readLifecycle(reader: ProgramReader, excluded: ReadonlySet<string>) {
  const [readyCheck, readyTimeout] = [reader.get('ready_check'), reader.get('ready_timeout')];
  const watchdog = reader.get('watchdogsecs') || undefined;
  return {
    dependsOn: readDependsOn(reader)?.filter((name) => !excluded.has(name)) ?? NONE,
    ready: readyCheck && { check: readyCheck, timeout: readyTimeout },
    ...((watchdog !== undefined || readyCheck?.kind === 'notify') && { notify: { watchdog } }),
    liveness: readLiveness(reader),
    maxMemory: reader.get('max_memory') || undefined,
    limits: readLimits(reader),
    restartPause: readRestartPause(reader),
    essential: reader.get('essential'),
    preStartHook: readHook(reader, 'pre_start_hook'),
    preStopHook: readHook(reader, 'pre_stop_hook'),
    postStopHook: readHook(reader, 'post_stop_hook'),
    envFiles: reader.get('envFiles') ?? NONE,
    loginEnv: reader.get('login_env'),
    stdinFile: reader.get('stdin_file'),
    logPrefix: reader.get('log_prefix'),
    logTimestamps: reader.get('log_timestamps'),
    autoreload: reader.get('autoreload')
      ? { patterns: reader.get('autoreload_patterns'), ignorePatterns: reader.get('autoreload_ignore_patterns') }
      : undefined,
  } satisfies Partial<ProcessSettings>;
}
