import { inheritedVariable } from '../../lib/os/environment';
import { existsSync } from '../../lib/os/fs';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { Service } from '../service';
import type { Handover, LaunchInfo } from './handover';
import { takeSnapshot } from './snapshot';

/** Node marks inherited descriptors close-on-exec and keeps no list of them, so we look for those used as logs. */
function inheritedDescriptors({ settings, processes }: Supervisor): number[] {
  const logfiles = processes.flatMap(({ child }) => [child.stdout.logfile, child.stderr.logfile]);
  const named = [settings.logfile, ...logfiles].flatMap((path = '') => {
    const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
    return number !== undefined && existsSync(path) ? Number(number) : [];
  });
  return [0, 1, 2, ...named];
}

export function prepareHandover(service: Service, origin: LaunchInfo): Handover {
  const { supervisor } = service.context;
  const descriptors = inheritedDescriptors(supervisor);
  const keep = (fd: number) => {
    descriptors.push(fd);
    return fd;
  };
  return {
    origin,
    upgrades: service.upgrades.count + 1,
    preload: inheritedVariable('LD_PRELOAD'),
    snapshot: takeSnapshot(supervisor, service.generation.startedWith, keep),
    endpoints: service.endpoints.save(keep),
    logStreams: supervisor.logTargets.streamDescriptors.filter((fd) => fd > 2).map(keep),
    descriptors,
  };
}
