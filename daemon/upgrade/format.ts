// What daemons of different releases exchange in an upgrade. Released daemons read and write these types.
import type { StoredChild } from '../../lib/formats/child';
import type { StoredConfig } from '../../lib/formats/config';
import type { StoredRecord } from '../../lib/formats/record';
import type {
  StoredAddress,
  StoredGroupSettings,
  StoredLimits,
  StoredProcessSettings,
} from '../../lib/formats/settings';

/** Raise it with any change below that another release would misread, and keep reading the earlier ones. */
export const HANDOVER_FORMAT = 1;

export interface StoredGroup {
  readonly settings: StoredGroupSettings;
  readonly processes: readonly {
    readonly settings: StoredProcessSettings;
    readonly record: StoredRecord;
    readonly child: StoredChild;
  }[];
}

export interface StoredHandover {
  readonly origin: {
    readonly cwd: string;
    readonly descriptorLimit: number | undefined;
    readonly childLimits: StoredLimits;
  };
  readonly upgrades: number;
  readonly preload: string | undefined;
  readonly snapshot: {
    readonly config: StoredConfig;
    readonly groups: readonly StoredGroup[];
    /** By the name in the feature's row, and in the stored type of that feature. */
    readonly features: ReadonlyMap<string, unknown>;
    /** The same, for features whose state a release may ignore. */
    readonly dispensable?: ReadonlyMap<string, unknown>;
    readonly helpers: readonly number[];
  };
  readonly endpoints: readonly {
    readonly address: StoredAddress;
    readonly fd: number;
    readonly connections: number[];
  }[];
  readonly logStreams: readonly number[];
  readonly descriptors: readonly number[];
}

/** The new version ends its preflight by printing this, followed by a `Successor` as JSON. */
export const READY_PREFIX = 'ready to take over: ';

/** How to start the version that passed the preflight. */
export interface Successor {
  readonly version: string;
  /** The file to exec: Node, or the launcher. */
  readonly node: string;
  /** Up to and including the script. */
  readonly argv: readonly string[];
  /** The library to name in LD_PRELOAD, or empty. */
  readonly addon: string;
}
