// What one daemon leaves for the next. It travels in a memory file, whose descriptor a variable names.
import { existsSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { takeSnapshot, type Snapshot } from './snapshot';
import type { Limits } from '../../lib/os/limits';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { SavedEndpoint } from '../../rpc/server/endpoints';
import type { Service } from '../service';

/** Goes up with any change to `Handover`, or to the types in it, that the release before or after would misread. */
const HANDOVER_FORMAT = 1;
const HEADER = /^supervisord-ts handover (\d+)\n/;

/** What the first daemon learnt as it started, and its successors cannot find out. */
export interface LaunchInfo {
  /** What relative paths are resolved against. */
  readonly cwd: string;
  readonly descriptorLimit: number | undefined;
  readonly childLimits: Limits;
}

export interface Handover {
  readonly origin: LaunchInfo;
  readonly upgrades: number;
  /** LD_PRELOAD, before the upgrade added to it. */
  readonly preload: string | undefined;
  readonly snapshot: Snapshot;
  readonly endpoints: readonly SavedEndpoint[];
  /** Open only so that their readers see no end before the logs are opened anew. */
  readonly logStreams: readonly number[];
  readonly descriptors: readonly number[];
}

/** What we were started with. Node marks all of it as closed on exec, and forgets which it was. */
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
    preload: process.env.LD_PRELOAD,
    snapshot: takeSnapshot(supervisor, service.generation.startedWith, keep),
    endpoints: service.endpoints.save(keep),
    logStreams: supervisor.logTargets.streamDescriptors.filter((fd) => fd > 2).map(keep),
    descriptors,
  };
}

/** V8's format keeps Maps, Buffers and sharing, and later versions of Node read it. */
export function encodeHandover(handover: Handover): Buffer {
  return Buffer.concat([Buffer.from(`supervisord-ts handover ${HANDOVER_FORMAT}\n`), serialize(handover)]);
}

export function decodeHandover(data: Buffer): Handover {
  const [header = '', format = 'unknown'] = HEADER.exec(data.toString('latin1', 0, 64)) ?? [];
  if (Number(format) !== HANDOVER_FORMAT) {
    throw new Error(`it understands hand-over format ${HANDOVER_FORMAT}, and the running daemon writes ${format}`);
  }
  return deserialize(data.subarray(header.length)) as Handover;
}
