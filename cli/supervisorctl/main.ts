import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { ConfigError } from '../../lib/config/errors';
import type { ColorMode } from '../../lib/config/settings';
import { errorMessage } from '../../lib/os/errors';
import { findAction, type ActionSet } from './action';
import { DEFAULT_SET } from './actions/table';
import { loadSettings, parseCommandLine } from './command-line';
import { EXIT } from './failures';
import { Printer } from './printer';
import { CtlSession } from './session';

/** `docker exec -t`, `ssh -t` and expect give a script a terminal, so that alone does not show that a person reads. */
function styleOf(operands: string[], actionSets: readonly ActionSet[], color?: ColorMode): Printer['style'] {
  const name = /\S+/.exec(operands.join(' '))?.[0] ?? '';
  const isForPerson = operands.length === 0 ? isatty(0) : !findAction({ actionSets }, name)?.plain;
  if (isForPerson) return color ?? 'auto';
  return color === undefined || color === 'never' ? 'plain' : color;
}

async function run(argv: string[], output: Printer, extras: readonly ActionSet[]): Promise<number> {
  if (argv[0] === '--complete') {
    const { completeCommandLine } = await import('./completion');
    for (const word of await completeCommandLine(argv.slice(1))) output.print(word);
    return 0;
  }
  const { flags, operands } = parseCommandLine(argv);
  if (flags.help || flags.version) {
    const { helpText, SUPERVISOR_VERSION } = await import('./usage');
    output.print(flags.help ? await helpText(basename(process.argv[1] ?? ''), extras) : SUPERVISOR_VERSION);
    return 0;
  }
  const settings = await loadSettings(flags);
  const plugins = settings.plugins.length === 0 ? [] : await (await import('./plugins')).loadPlugins(settings);
  const inShell = operands.length === 0;
  const sets = [DEFAULT_SET, ...plugins, ...extras.filter(({ name }) => !plugins.some((set) => set.name === name))];
  output.style = styleOf(operands, sets, settings.color);
  const session = new CtlSession(settings, sets, output, inShell || flags.interactive === true);
  try {
    if (inShell) await (await import('./shell')).runShell(session, settings);
    else await session.execute(operands.join(' '));
    return inShell ? 0 : session.exitStatus;
  } finally {
    session.close();
  }
}

/** `extras` are added unless the config has plug-ins of the same names. */
export async function main(argv: string[], extras: readonly ActionSet[] = []): Promise<void> {
  try {
    const status = await run(argv, new Printer(process.stdout), extras);
    // The printer sets an exit code of its own if it fails to write.
    process.exitCode ??= status;
  } catch (error) {
    const message = error instanceof ConfigError ? error.describe() : errorMessage(error);
    process.stderr.write(`Error: ${message}\nFor help, use supervisorctl -h\n`);
    process.exitCode = EXIT.badArguments;
  }
}
