import { formatDuration } from '../../rpc/contract/format';
import { daemonTime, type DaemonSnapshot, type Process } from '../api/use-daemon';

export function uptimeOf(daemon: DaemonSnapshot, process: Process): string {
  return process.pid === 0 ? '–' : formatDuration(daemonTime(daemon, process) - process.start);
}

export function sinceLastExit(daemon: DaemonSnapshot, process: Process): string {
  return process.last_exit && `${formatDuration(daemonTime(daemon, process) - process.stop)} ago`;
}

/** The description, less the uptime or date that has a place of its own. */
export function shortDescription({ description }: Process): string {
  return description.replace(/, uptime (\d+ days?, )?[\d:]+|^\w{3} \d\d \d\d:\d\d [AP]M(, )?/, '');
}
