import { loadConfig } from '../../lib/config/load';
import { SUPERVISOR_VERSION } from '../../lib/os/installation';
import { startingDescriptorLimit } from '../../lib/os/launcher';
import { exitAtOnce } from '../../lib/os/self';
import { explainConfigError } from '../../rpc/methods/configuration';
import { startInBackground } from '../../daemon/background';
import { configRequest, parseCommandLine, type Flags } from './command-line';
import { runDaemon, type LaunchOptions } from '../../daemon/run';
import { takeBackgroundMark, takeHandoverMark } from '../../daemon/launch-variables';
import { handleSignals } from './signals';

const EXIT_BAD_USAGE = 2;

function print(stream: NodeJS.WriteStream, text: string, exitCode: number): Promise<number> {
  stream.on('error', () => undefined);
  return new Promise((resolve) => stream.write(`${text}\n`, () => resolve(exitCode)));
}

async function serve(flags: Flags, launched: LaunchOptions): Promise<number> {
  const profileOptions = flags['profile-options'];
  const finishProfile = profileOptions && (await (await import('./profile')).startProfile(profileOptions));
  const { exitCode, flushed } = await runDaemon(launched, handleSignals);
  if (!flushed) exitAtOnce(exitCode);
  return finishProfile ? print(process.stdout, await finishProfile(), exitCode) : exitCode;
}

async function runAsSuccessor(handover: number, flags: Flags, argv: string[]): Promise<number> {
  const { preflight, takeOver } = await import('../../daemon/upgrade/successor');
  // The preflight adds --check as the first argument, which is not part of the daemon's own command line.
  const requestFrom = (cwd: string) => configRequest(flags, flags.check ? argv.slice(1) : argv, cwd);
  if (!flags.check) return serve(flags, await takeOver(handover, requestFrom));
  return preflight(handover, requestFrom).then(
    (readyLine) => print(process.stdout, readyLine, 0),
    (error: unknown) => print(process.stderr, explainConfigError(error), EXIT_BAD_USAGE),
  );
}

async function run(argv: string[]): Promise<number> {
  const inBackground = takeBackgroundMark();
  const handover = takeHandoverMark();
  const flags = parseCommandLine(argv);
  if (handover !== undefined) return runAsSuccessor(handover, flags, argv);
  if (flags.help) return print(process.stdout, await (await import('./usage')).helpText(), 0);
  if (flags.version) return print(process.stdout, SUPERVISOR_VERSION, 0);

  const request = configRequest(flags, argv);
  if (flags.check) {
    const { ok, report } = await (await import('../../daemon/check-config')).checkConfig(request);
    return ok ? print(process.stdout, report, 0) : print(process.stderr, report, EXIT_BAD_USAGE);
  }
  const config = await loadConfig(request);
  if (flags['print-config']) {
    const { printableConfig } = await import('../../lib/config/print');
    return print(process.stdout, JSON.stringify(printableConfig(config), undefined, 2), 0);
  }
  if (!config.daemon.nodaemon && !inBackground) return startInBackground();

  const readConfig = () => loadConfig({ ...request, file: request.file ?? config.file });
  return serve(flags, {
    config,
    readConfig,
    cwd: process.cwd(),
    inBackground,
    descriptorLimit: startingDescriptorLimit(),
  });
}

export async function main(argv: string[]): Promise<never> {
  const explain = (error: unknown) =>
    print(process.stderr, `Error: ${explainConfigError(error)}\nFor help, use supervisord -h`, EXIT_BAD_USAGE);
  process.exit(await run(argv).catch(explain));
}
