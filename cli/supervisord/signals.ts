import type { Logger } from '../../lib/logs/logger';
import type { Service } from '../../daemon/service';

export function handleSignals(service: Service, log: Pick<Logger, 'write'>): void {
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGQUIT']) {
    process.on(signal, () => {
      log.write('warn', `received ${signal} indicating exit request`);
      service.shutdown();
    });
  }
  process.on('SIGHUP', () => {
    if (service.isShuttingDown) {
      log.write('warn', 'ignored SIGHUP indicating restart request (shutdown in progress)');
      return;
    }
    log.write('warn', 'received SIGHUP indicating restart request');
    // A broken config is logged by the service, and there is no caller to tell.
    service.restart().catch(() => undefined);
  });
  process.on('SIGUSR2', () => {
    log.write('info', 'received SIGUSR2 indicating log reopen request');
    log.write('info', 'supervisord logreopen');
    void service.reopenLogs();
  });
  // Left to Node, this would open a debugger on a TCP port.
  process.on('SIGUSR1', () => log.write('blather', 'received SIGUSR1 indicating nothing'));
}
