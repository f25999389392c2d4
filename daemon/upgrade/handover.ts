// What one daemon leaves for the next. It is passed in a memory file, whose descriptor is in HANDOVER_VARIABLE.
import { deserialize, serialize } from 'node:v8';
import { CHILD } from '../../lib/formats/child';
import { CONFIG } from '../../lib/formats/config';
import { RECORD } from '../../lib/formats/record';
import { ADDRESS, GROUP_SETTINGS, LIMITS, PROCESS_SETTINGS } from '../../lib/formats/settings';
import type { Limits } from '../../lib/os/limits';
import type { SavedEndpoint } from '../../rpc/server/endpoints';
import { HANDOVER_FORMAT, type StoredHandover } from './format';
import type { Snapshot } from './snapshot';

const HEADER = /^supervisord-ts handover (\d+)\n/;

/** Facts about how the first daemon was launched, which its successors cannot find out for themselves. */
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
  /** Pipes and terminals used as logs. They stay open, so that their readers see no end of file during the upgrade. */
  readonly logStreams: readonly number[];
  readonly descriptors: readonly number[];
}

function toStored({ origin, snapshot, ...rest }: Handover): StoredHandover {
  const groups = snapshot.groups.map(({ settings, processes }) => ({
    settings: GROUP_SETTINGS.store(settings),
    processes: processes.map((each) => ({
      settings: PROCESS_SETTINGS.store(each.settings),
      record: RECORD.store(each.record),
      child: CHILD.store(each.child),
    })),
  }));
  return {
    origin: { cwd: origin.cwd, descriptorLimit: origin.descriptorLimit, childLimits: LIMITS.store(origin.childLimits) },
    upgrades: rest.upgrades,
    preload: rest.preload,
    snapshot: {
      config: CONFIG.store(snapshot.config),
      groups,
      features: snapshot.features,
      ...(snapshot.dispensable && { dispensable: snapshot.dispensable }),
      helpers: snapshot.helpers,
    },
    endpoints: rest.endpoints.map(({ address, fd, connections }) => ({
      address: ADDRESS.store(address),
      fd,
      connections,
    })),
    logStreams: rest.logStreams,
    descriptors: rest.descriptors,
  };
}

function fromStored({ origin, snapshot, ...rest }: StoredHandover): Handover {
  const groups = snapshot.groups.map(({ settings, processes }) => ({
    settings: GROUP_SETTINGS.load(settings),
    processes: processes.map((each) => ({
      settings: PROCESS_SETTINGS.load(each.settings),
      record: RECORD.load(each.record),
      child: CHILD.load(each.child),
    })),
  }));
  return {
    origin: { cwd: origin.cwd, descriptorLimit: origin.descriptorLimit, childLimits: LIMITS.load(origin.childLimits) },
    upgrades: rest.upgrades,
    preload: rest.preload,
    snapshot: {
      config: CONFIG.load(snapshot.config),
      groups,
      features: snapshot.features,
      ...(snapshot.dispensable && { dispensable: snapshot.dispensable }),
      helpers: snapshot.helpers,
    },
    endpoints: rest.endpoints.map(({ address, fd, connections }) => ({
      address: ADDRESS.load(address),
      fd,
      connections,
    })),
    logStreams: rest.logStreams,
    descriptors: rest.descriptors,
  };
}

/** V8's format keeps Maps, Buffers and shared objects, and later versions of Node read it. */
export function encodeHandover(handover: Handover): Buffer {
  return Buffer.concat([Buffer.from(`supervisord-ts handover ${HANDOVER_FORMAT}\n`), serialize(toStored(handover))]);
}

export function decodeHandover(data: Buffer): Handover {
  const [header = '', format = 'unknown'] = HEADER.exec(data.toString('latin1', 0, 64)) ?? [];
  if (Number(format) !== HANDOVER_FORMAT) {
    throw new Error(`it understands hand-over format ${HANDOVER_FORMAT}, and the running daemon writes ${format}`);
  }
  return fromStored(deserialize(data.subarray(header.length)) as StoredHandover);
}
