// The overrides file. Its entries are values in lists, since `ini` gives a meaning to dots and `__proto__` in keys.
import { parse, stringify } from 'ini';
import { ConfigError } from '../../config/errors';
import { readTextFile } from '../../config/syntax/text-file';
import { errorCode, errorMessage } from '../../os/errors';
import { NO_OVERRIDES, type OverrideState } from '../../supervisor/override-state';
import { OVERRIDES_FORMAT, type OverridesFile } from './format';

const HEADER = '; Written by supervisord for scale and disable. It is read at start and on reload.\n';
const NAME = /^[^\s:]+:\S+$/;
const SCALED = /^([^\s:]+:\S+) from (\d+) to (\d+)$/;

const escapeName = (name: string) => encodeURIComponent(name).replace('%3A', ':').replaceAll("'", '%27');

export function formatOverrides({ scaled, disabledPrograms, disabledProcesses }: OverrideState): string {
  const entries: OverridesFile = {
    version: OVERRIDES_FORMAT,
    scaled: Object.entries(scaled).map(([name, is]) => `${escapeName(name)} from ${is.configured} to ${is.numprocs}`),
    disabled_program: disabledPrograms.map(escapeName),
    disabled_process: disabledProcesses.map(escapeName),
  };
  return HEADER + stringify(entries);
}

function matchEach(key: string, values: unknown, pattern: RegExp): RegExpExecArray[] {
  return [values ?? []].flat().map((value: unknown) => {
    const match = typeof value === 'string' && pattern.exec(value);
    if (!match) throw new Error(`${key} has the bad value ${JSON.stringify(value)}`);
    return match;
  });
}

export function parseOverrides(text: string): OverrideState {
  const entries: Partial<Record<keyof OverridesFile, unknown>> = parse(text);
  const { version, scaled, disabled_program, disabled_process, ...rest } = entries;
  if (Number(version) > OVERRIDES_FORMAT)
    throw new Error(`its format ${Number(version)} is newer than ${OVERRIDES_FORMAT}`);
  if (version !== String(OVERRIDES_FORMAT)) throw new Error('it has no valid version line');
  const [stray] = Object.keys(rest);
  if (stray !== undefined) throw new Error(`it has the unknown key ${JSON.stringify(stray.slice(0, 80))}`);
  const names = (key: string, values: unknown) => matchEach(key, values, NAME).map(([all]) => decodeURIComponent(all));
  const counts = matchEach('scaled', scaled, SCALED).map(
    ([, name = '', from, to]) =>
      [decodeURIComponent(name), { numprocs: Number(to), configured: Number(from) }] as const,
  );
  return {
    scaled: Object.fromEntries(counts),
    disabledPrograms: names('disabled_program', disabled_program),
    disabledProcesses: names('disabled_process', disabled_process),
  };
}

/** A damaged file is an error, since ignoring it would start what someone had disabled. */
export function readOverrides(file: string): OverrideState {
  try {
    return parseOverrides(readTextFile(file));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return NO_OVERRIDES;
    const hint = 'Mend the file, or remove it to forget what was scaled and disabled.';
    throw new ConfigError([{ message: `Cannot use the overrides file ${file}: ${errorMessage(error)}`, hint }]);
  }
}
