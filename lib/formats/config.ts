// The daemon's own settings as the hand-over holds them. The rules at the top of settings.ts apply.
import type { Config } from '../config/settings';
import { sameShape } from './codec';
import type { StoredAccount, StoredAddress } from './settings';

interface StoredDaemonSettings {
  readonly logfile: string;
  readonly logfileMaxbytes: number;
  readonly logfileBackups: number;
  readonly loglevel: 'critical' | 'error' | 'warn' | 'info' | 'debug' | 'trace' | 'blather';
  readonly pidfile: string;
  readonly umask: number;
  readonly nodaemon: boolean;
  readonly silent: boolean;
  readonly minfds: number;
  readonly minprocs: number;
  readonly nocleanup: boolean;
  readonly childlogdir: string;
  readonly user: StoredAccount | undefined;
  readonly directory: string | undefined;
  readonly stripAnsi: boolean;
  readonly identifier: string;
  readonly environment: ReadonlyMap<string, string>;
  readonly multicallWrap: boolean;
  readonly logFormat: 'text' | 'json';
  readonly logfileCompress: boolean;
  readonly statedir: string | undefined;
  readonly adopt: boolean;
  readonly killOrphans: boolean;
  readonly collectStats: boolean;
  readonly parallelStop?: boolean;
}

interface StoredCredentials {
  readonly username: string;
  readonly password: string;
}

interface StoredServerSettings {
  readonly section: string;
  readonly address: StoredAddress;
  readonly credentials: StoredCredentials | undefined;
  readonly readonlyCredentials: StoredCredentials | undefined;
  readonly tls: { readonly certfile: string; readonly keyfile: string } | undefined;
  readonly allowedHosts: readonly string[];
}

interface StoredPluginSettings {
  readonly name: string;
  readonly factory: string;
  readonly options: ReadonlyMap<string, string>;
  readonly location: string;
}

export interface StoredConfig {
  readonly file: string;
  readonly projectDir: string;
  readonly daemon: StoredDaemonSettings;
  readonly servers: readonly StoredServerSettings[];
  readonly rpcInterfaces: readonly StoredPluginSettings[];
}

/** The parts of a config that only a reload changes. */
export type FixedConfig = Omit<Config, 'groups' | 'notices'>;

export const CONFIG = sameShape<FixedConfig, StoredConfig>();
