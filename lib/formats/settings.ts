// Settings as the hand-over and the state files hold them. Released daemons read and write these types: never rename
// or remove a member. A new setting is optional here, and may be undefined in the live type: what an older release
// stored lacks it, and complete-settings.ts can fill it in only while the program is still in the config.
import type { GroupSettings, ProcessSettings, ProgramSettings } from '../config/settings';
import type { Limits } from '../os/limits';
import type { SocketAddress } from '../os/sockets';
import { sameShape } from './codec';

export interface StoredAccount {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

type StoredResource = 'cpu' | 'fsize' | 'data' | 'stack' | 'core' | 'rss' | 'nproc' | 'nofile' | 'memlock' | 'as';

export type StoredLimits = Readonly<Partial<Record<StoredResource, { readonly soft: number; readonly hard: number }>>>;

export type StoredAddress =
  | {
      readonly kind: 'unix';
      readonly path: string;
      readonly mode: number;
      readonly owner?: { readonly uid: number; readonly gid: number };
    }
  | { readonly kind: 'inet'; readonly host: string; readonly port: number };

interface StoredOutputSettings {
  readonly logfile: { readonly kind: 'auto' | 'none' } | { readonly kind: 'file'; readonly path: string };
  readonly maxbytes: number;
  readonly backups: number;
  readonly captureMaxbytes: number;
  readonly eventsEnabled: boolean;
  readonly syslog: boolean;
}

type StoredProbe =
  | { readonly kind: 'http'; readonly url: string }
  | { readonly kind: 'tcp'; readonly host: string; readonly port: number }
  | { readonly kind: 'command'; readonly command: string };

interface StoredLiveness {
  readonly check: StoredProbe;
  readonly initialDelay: number;
  readonly period: number;
  readonly timeout: number;
  readonly failureThreshold: number;
  readonly failureAction: 'restart' | 'stop';
}

interface StoredReadiness {
  readonly check: StoredProbe | { readonly kind: 'log'; readonly pattern: string } | { readonly kind: 'notify' };
  readonly timeout: number;
}

interface StoredHook {
  readonly command: string;
  readonly timeout: number;
}

export interface StoredProcessSettings {
  readonly name: string;
  readonly groupName: string;
  readonly programName: string;
  readonly processNum: number;
  readonly command: string;
  readonly priority: number;
  readonly autostart: boolean;
  readonly autorestart: 'always' | 'never' | 'unexpected';
  readonly startsecs: number;
  readonly startretries: number;
  readonly exitcodes: readonly number[];
  readonly stopsignal: number;
  readonly stopwaitsecs: number;
  readonly stopasgroup: boolean;
  readonly killasgroup: boolean;
  readonly user: StoredAccount | undefined;
  readonly directory: string | undefined;
  readonly umask: number | undefined;
  readonly environment: ReadonlyMap<string, string>;
  readonly serverurl: string | undefined;
  readonly redirectStderr: boolean;
  readonly stdout: StoredOutputSettings;
  readonly stderr: StoredOutputSettings;
  readonly dependsOn: readonly string[];
  readonly oneshot: boolean;
  readonly cron: string | undefined;
  readonly ready: StoredReadiness | undefined;
  readonly liveness: StoredLiveness | undefined;
  readonly maxMemory: number | undefined;
  readonly limits: StoredLimits;
  readonly restartPause:
    { readonly initial: number; readonly factor: number; readonly max: number; readonly window?: number } | undefined;
  readonly essential: boolean;
  readonly preStartHook: StoredHook | undefined;
  readonly preStopHook: StoredHook | undefined;
  readonly postStopHook: StoredHook | undefined;
  readonly envFiles: readonly string[];
  readonly loginEnv: boolean;
  readonly stdinFile: string | undefined;
  readonly logPrefix: string | undefined;
  readonly logTimestamps: boolean;
  readonly logfileCompress: boolean;
  readonly autoreload: { readonly patterns: readonly string[]; readonly ignorePatterns: readonly string[] } | undefined;
  readonly listen?: { readonly addresses: readonly StoredAddress[]; readonly backlog: number | undefined };
  readonly notify?: { readonly watchdog: number | undefined };
}

export type StoredGroupSettings = {
  readonly name: string;
  readonly priority: number;
  readonly programs: readonly { readonly name: string; readonly processes: readonly StoredProcessSettings[] }[];
} & (
  | { readonly kind: 'programs' }
  | { readonly kind: 'fastcgi'; readonly socket: StoredAddress; readonly backlog: number | undefined }
  | {
      readonly kind: 'listeners';
      readonly events: readonly string[];
      readonly bufferSize: number | undefined;
      readonly eventLength: 'characters' | 'bytes';
      readonly resultHandler: string;
    }
);

/** A group without its functions, which cannot be stored. */
export type PlainGroup<Group = GroupSettings> = Group extends unknown
  ? Omit<Group, 'programs'> & { readonly programs: readonly Omit<ProgramSettings, 'withNumprocs' | 'isHalfApplied'>[] }
  : never;

export const LIMITS = sameShape<Limits, StoredLimits>();
export const ADDRESS = sameShape<SocketAddress, StoredAddress>();
export const PROCESS_SETTINGS = sameShape<ProcessSettings, StoredProcessSettings>();
export const GROUP_SETTINGS = sameShape<PlainGroup, StoredGroupSettings>();
