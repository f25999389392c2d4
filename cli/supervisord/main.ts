import { loadConfig } from '../../lib/config/load';
import { SUPERVISOR_VERSION } from '../../lib/os/installation';
import { exitAtOnce } from '../../lib/os/self';
import { explainConfigError } from '../../rpc/methods/configuration';
import { startInBackground, takeBackgroundMark } from './background';
import { configRequest, parseCommandLine } from './command-line';
import { runDaemon } from './daemon';
import { takeLaunchRecord } from './launch';

const EXIT_BAD_USAGE = 2;

function print(stream: NodeJS.WriteStream, text: string, exitCode: number): Promise<number> {
  stream.on('error', () => undefined);
  return new Promise((resolve) => stream.write(`${text}\n`, () => resolve(exitCode)));
}

async function run(argv: string[]): Promise<number> {
  const descriptorLimit = takeLaunchRecord();
  const inBackground = takeBackgroundMark();
  const flags = parseCommandLine(argv);
  if (flags.help) return print(process.stdout, await (await import('./usage')).helpText(), 0);
  if (flags.version) return print(process.stdout, SUPERVISOR_VERSION, 0);

  const request = configRequest(flags, argv);
  if (flags.check) {
    const { ok, report } = await (await import('./check')).checkConfig(request);
    return ok ? print(process.stdout, report, 0) : print(process.stderr, report, EXIT_BAD_USAGE);
  }
  const config = await loadConfig(request);
  if (flags['print-config']) {
    const { printableConfig } = await import('../../lib/config/print');
    return print(process.stdout, JSON.stringify(printableConfig(config), undefined, 2), 0);
  }
  if (!config.daemon.nodaemon && !inBackground) return startInBackground(descriptorLimit);

  const profileOptions = flags['profile-options'];
  const finishProfile = profileOptions && (await (await import('./profile')).startProfile(profileOptions));
  const readConfig = () => loadConfig({ ...request, file: request.file ?? config.file });
  const { exitCode, flushed } = await runDaemon({ config, readConfig, inBackground, descriptorLimit });
  if (!flushed) exitAtOnce(exitCode);
  return finishProfile ? print(process.stdout, await finishProfile(), exitCode) : exitCode;
}

export async function main(argv: string[]): Promise<never> {
  const explain = (error: unknown) =>
    print(process.stderr, `Error: ${explainConfigError(error)}\nFor help, use supervisord -h`, EXIT_BAD_USAGE);
  process.exit(await run(argv).catch(explain));
}
