// The new version's side of an upgrade: first the preflight in a child process, then the take-over.
import { closeSync } from 'node:fs';
import { loadConfig, type ConfigRequest } from '../../lib/config/load';
import type { Config } from '../../lib/config/settings';
import { ADOPTION, FEATURES } from '../../lib/features/table';
import { setInheritedVariable } from '../../lib/os/environment';
import { ownCommand, wasLaunched } from '../../lib/os/launcher';
import { configInEffect, restoreFeatures, restoreProcesses } from './snapshot';
import { LogTargets } from '../../lib/logs/log-targets';
import { canPreload, readMemoryFile, releaseSignals, setCloseOnExec } from '../../lib/os/exec';
import { VERSION } from '../../lib/os/installation';
import { addonFile } from '../../lib/os/native';
import { NO_OVERRIDES } from '../../lib/supervisor/override-state';
import { prepareGeneration } from '../generation';
import { explainConfigError } from '../../rpc/methods/configuration';
import { Service } from '../service';
import { checkUser } from '../privileges';
import type { LaunchOptions } from '../run';
import { decodeHandover, type Handover } from './handover';
import { READY_PREFIX, type Successor } from './format';

type RequestFrom = (cwd: string) => ConfigRequest;

function configReader({ origin, snapshot }: Handover, requestFrom: RequestFrom): () => Promise<Config> {
  const request = requestFrom(origin.cwd);
  const file = request.file ?? snapshot.config.file;
  return () => loadConfig({ ...request, file });
}

function describeSelf(): Successor {
  const addon = addonFile();
  const { file, argv } = ownCommand(['--upgrade', canPreload(addon) ? addon : '']);
  // The addon loads only into Node, so the launcher has to be the one that names it in LD_PRELOAD.
  return { version: VERSION, node: file, argv, addon: wasLaunched() ? '' : addon };
}

/** Does all that taking over would, short of touching what the running daemon owns. Returns the line that says so. */
export async function preflight(fd: number, requestFrom: RequestFrom): Promise<string> {
  const handover = decodeHandover(readMemoryFile(fd));
  const readConfig = configReader(handover, requestFrom);
  const config = configInEffect(handover.snapshot, await readConfig());
  checkUser(config.daemon);
  const unknown = [...handover.snapshot.features.keys()].find((name) => !FEATURES.some((row) => row.name === name));
  if (unknown !== undefined) throw new Error(`it cannot take over the state of ${unknown}`);
  await import('../../rpc/server/server');
  const resources = {
    logTargets: new LogTargets(),
    childLimits: {},
    // Adoption is left out, since it would wait for the statedir's lock, which the running daemon holds.
    features: FEATURES.filter((row) => row !== ADOPTION),
    overrides: NO_OVERRIDES,
    requestShutdown: () => undefined,
    requestRestart: () => Promise.resolve(),
  };
  if (ADOPTION.wanted(config)) await ADOPTION.load();
  await prepareGeneration(config, resources, new Service({ readConfig, childLimits: {} }));
  return `\n${READY_PREFIX}${JSON.stringify(describeSelf())}`;
}

function resumeService(
  service: Service,
  handover: Handover,
  config: Config,
  onDisk: Config | undefined,
): Promise<void> {
  service.upgrades.count = handover.upgrades;
  service.endpoints.restore(handover.endpoints);
  return service.start(config, {
    prepare: (supervisor) => restoreFeatures(supervisor, handover.snapshot),
    async run(supervisor) {
      restoreProcesses(supervisor, handover.snapshot);
      for (const fd of handover.logStreams) closeSync(fd);
      releaseSignals();
      await supervisor.accept(onDisk ?? config).catch((error: unknown) => {
        supervisor.log.write('warn', `the config on disk cannot be used: ${explainConfigError(error)}`);
      });
    },
  });
}

export async function takeOver(fd: number, requestFrom: RequestFrom): Promise<LaunchOptions> {
  const handover = decodeHandover(readMemoryFile(fd));
  closeSync(fd);
  setCloseOnExec(handover.descriptors, true);
  setInheritedVariable('LD_PRELOAD', handover.preload);

  const readConfig = configReader(handover, requestFrom);
  // The config passed the preflight. If it has been broken since, the daemon must still take over its programs.
  const onDisk = await readConfig().catch(() => undefined);
  const config = configInEffect(handover.snapshot, onDisk);
  // Removed from the array on use, or this closure would keep its buffered events and input in memory for ever.
  const unused = [handover];
  const start = async (service: Service) => {
    for (const taken of unused.splice(0)) await resumeService(service, taken, config, onDisk);
  };
  const { cwd, descriptorLimit, childLimits } = handover.origin;
  return { config, readConfig, cwd, descriptorLimit, inBackground: false, upgraded: { childLimits, start } };
}
