import type { Config } from '../lib/config/settings';
import { SOCKETS } from '../lib/features/sockets/row';
import type { Logger } from '../lib/logs/logger';
import { errorDetail, errorMessage } from '../lib/os/errors';
import { describeExit } from '../lib/os/exit-status';
import { locateExtraCertificates, readExtraCertificates } from '../lib/os/extra-certificates';
import { existsSync } from '../lib/os/fs';
import { VERSION } from '../lib/os/installation';
import type { Limits } from '../lib/os/limits';
import { changeDirectory, setProcessName, startThreadPool } from '../lib/os/self';
import { reapOrphans } from '../lib/os/reaper';
import type { Supervisor } from '../lib/supervisor/supervisor';
import { examineInterfaces } from '../rpc/interfaces';
import { Service, type ServiceExit } from './service';
import { leaveTerminal } from './background';
import { Pidfile } from './pidfile';
import { checkUser, dropPrivileges, raiseLimits, type StartupMessage } from './privileges';

export interface LaunchOptions {
  readonly config: Config;
  readonly readConfig: () => Promise<Config>;
  readonly cwd: string;
  readonly inBackground: boolean;
  readonly descriptorLimit: number | undefined;
  /** Set after an upgrade in place. */
  readonly upgraded?: { readonly childLimits: Limits; readonly start: (service: Service) => Promise<void> };
}

function applyBackgroundSettings({ settings: { directory, umask }, log }: Supervisor): void {
  log.write('info', 'daemonizing the supervisord process');
  process.umask(umask);
  if (directory === undefined) return;
  try {
    changeDirectory(directory);
    log.write('info', `set current directory: '${directory}'`);
  } catch (error) {
    log.write('critical', `can't chdir into '${directory}': ${errorMessage(error)}`);
  }
}

/** Makes this process the daemon. Rejects only before any program has started. */
export async function runDaemon(
  launched: LaunchOptions,
  handleSignals: (service: Service, log: Pick<Logger, 'write'>) => void,
): Promise<ServiceExit> {
  const { config, readConfig, cwd, inBackground, descriptorLimit, upgraded } = launched;
  setProcessName('supervisord');
  startThreadPool();
  const notices: StartupMessage[] = [];
  const childLimits = upgraded?.childLimits ?? raiseLimits(config.daemon, descriptorLimit, notices);
  const certificates = locateExtraCertificates(cwd);
  if (certificates !== undefined && !existsSync(certificates)) {
    notices.push({ level: 'warn', message: `NODE_EXTRA_CA_CERTS names ${certificates}, which is not there` });
  }
  if (config.daemon.user) {
    // Read while still root, since `user` may not be allowed to. Errors in the optional packages recur at start.
    readExtraCertificates();
    await examineInterfaces(config);
    if (!upgraded && SOCKETS.wanted(config)) (await import('../lib/features/sockets/bind')).bindEarly(config);
  }
  dropPrivileges(config.daemon);

  const pidfile = new Pidfile();
  let currentLog: Logger | undefined;
  const log: Pick<Logger, 'write'> = { write: (level, message) => currentLog?.write(level, message) };
  const { NOTIFY_SOCKET } = process.env;
  const onStage = NOTIFY_SOCKET ? (await import('./systemd-notify')).systemdNotifier(NOTIFY_SOCKET, log) : undefined;
  const service: Service = new Service({
    childLimits,
    onStage,
    async readConfig() {
      const next = await readConfig();
      checkUser(next.daemon);
      return next;
    },
    upgrade: async () => (await import('./upgrade/upgrade')).upgrade(service, { cwd, descriptorLimit, childLimits }),
    shutdownKeepingChildren: async () => (await import('./shutdown-keeping-children')).shutdownKeepingChildren(service),
    beforePrograms(supervisor) {
      const isFirst = currentLog === undefined;
      currentLog = supervisor.log;
      // Repeated for each generation, since a reload can add `user`.
      for (const { level, message } of [...dropPrivileges(supervisor.settings), ...notices.splice(0)]) {
        log.write(level, message);
      }
      if (isFirst && inBackground) applyBackgroundSettings(supervisor);
      log.write('info', `this is supervisord-ts ${VERSION} on Node.js ${process.versions.node}`);
      if (isFirst && upgraded) pidfile.inherit(supervisor.settings.pidfile);
      else pidfile.write(supervisor.settings.pidfile, supervisor.log);
      if (isFirst && inBackground) leaveTerminal();
      // Not earlier, or a program that ended during an upgrade would be reaped as an unknown pid.
      if (isFirst)
        reapOrphans((pid, status) => log.write('info', `reaped unknown pid ${pid} (${describeExit(status)})`));
    },
  });

  handleSignals(service, log);
  // The programs depend on us staying up, so after a bug of ours or of a plug-in we log it and go on.
  process.on('uncaughtException', (error) => log.write('critical', `uncaught exception: ${errorDetail(error)}`));

  await (upgraded ? upgraded.start(service) : service.start(config));
  const ending = await service.ended;
  pidfile.remove();
  return ending;
}
