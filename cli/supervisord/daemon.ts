import type { Config } from '../../lib/config/settings';
import type { Logger } from '../../lib/logs/logger';
import { errorDetail, errorMessage } from '../../lib/os/errors';
import { describeExit } from '../../lib/os/exit-status';
import { VERSION } from '../../lib/os/installation';
import { setProcessName } from '../../lib/os/self';
import { reapOrphans } from '../../lib/os/reaper';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { Service, type Ending } from '../../rpc/service';
import { leaveTerminal } from './background';
import { Pidfile } from './pidfile';
import { checkUser, dropPrivileges, raiseLimits, type Notice } from './privileges';
import { handleSignals } from './signals';

export interface Launched {
  readonly config: Config;
  readonly readConfig: () => Promise<Config>;
  readonly inBackground: boolean;
  readonly descriptorLimit: number | undefined;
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
export async function runDaemon({ config, readConfig, inBackground, descriptorLimit }: Launched): Promise<Ending> {
  setProcessName('supervisord');
  const notices: Notice[] = [];
  const childLimits = raiseLimits(config.daemon, descriptorLimit, notices);
  dropPrivileges(config.daemon);

  const pidfile = new Pidfile();
  let currentLog: Logger | undefined;
  const log: Pick<Logger, 'write'> = { write: (level, message) => currentLog?.write(level, message) };
  const service = new Service({
    childLimits,
    async readConfig() {
      const next = await readConfig();
      checkUser(next.daemon);
      return next;
    },
    beforePrograms(supervisor) {
      const isFirst = currentLog === undefined;
      currentLog = supervisor.log;
      // Again for each generation, since a reload can bring a user.
      for (const { level, message } of [...dropPrivileges(supervisor.settings), ...notices.splice(0)]) {
        log.write(level, message);
      }
      if (isFirst && inBackground) settleInBackground(supervisor);
      log.write('info', `this is supervisord-ts ${VERSION} on Node.js ${process.versions.node}`);
      pidfile.write(supervisor.settings.pidfile, supervisor.log);
      if (isFirst && inBackground) leaveTerminal();
    },
  });

  handleSignals(service, log);
  reapOrphans((pid, status) => log.write('info', `reaped unknown pid ${pid} (${describeExit(status)})`));
  // The programs depend on us staying up, so a bug of ours or of a plug-in is logged and outlived.
  process.on('uncaughtException', (error) => log.write('critical', `uncaught exception: ${errorDetail(error)}`));

  await service.start(config);
  const ending = await service.ended;
  pidfile.remove();
  return ending;
}
