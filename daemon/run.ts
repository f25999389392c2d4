import type { Config } from '../lib/config/settings';
import type { Logger } from '../lib/logs/logger';
import { errorDetail, errorMessage } from '../lib/os/errors';
import { describeExit } from '../lib/os/exit-status';
import { VERSION } from '../lib/os/installation';
import type { Limits } from '../lib/os/limits';
import { setProcessName } from '../lib/os/self';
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
  /** If this process was the daemon already, under another version. */
  readonly upgraded?: { readonly childLimits: Limits; readonly start: (service: Service) => Promise<void> };
}

function settleInBackground({ settings: { directory, umask }, log }: Supervisor): void {
  log.write('info', 'daemonizing the supervisord process');
  process.umask(umask);
  if (directory === undefined) return;
  try {
    process.chdir(directory);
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
  const notices: StartupMessage[] = [];
  const childLimits = upgraded?.childLimits ?? raiseLimits(config.daemon, descriptorLimit, notices);
  // Optional packages are not in the bundle, and may be out of the user's reach. What is wrong comes up again later.
  if (config.daemon.user) await examineInterfaces(config);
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
      // Again for each generation, since a reload can bring a user.
      for (const { level, message } of [...dropPrivileges(supervisor.settings), ...notices.splice(0)]) {
        log.write(level, message);
      }
      if (isFirst && inBackground) settleInBackground(supervisor);
      log.write('info', `this is supervisord-ts ${VERSION} on Node.js ${process.versions.node}`);
      if (isFirst && upgraded) pidfile.inherit(supervisor.settings.pidfile);
      else pidfile.write(supervisor.settings.pidfile, supervisor.log);
      if (isFirst && inBackground) leaveTerminal();
      // No sooner, or a program that ended during an upgrade would be taken for a stranger.
      if (isFirst)
        reapOrphans((pid, status) => log.write('info', `reaped unknown pid ${pid} (${describeExit(status)})`));
    },
  });

  handleSignals(service, log);
  // The programs depend on us staying up, so a bug of ours or of a plug-in is logged and outlived.
  process.on('uncaughtException', (error) => log.write('critical', `uncaught exception: ${errorDetail(error)}`));

  await (upgraded ? upgraded.start(service) : service.start(config));
  const ending = await service.ended;
  pidfile.remove();
  return ending;
}
