// What a configuration means, once read: typed, converted and frozen. Durations are in seconds, sizes in bytes.
import type { Account } from '../os/accounts';
import type { Limits } from '../os/limits';
import type { SocketAddress } from '../os/sockets';

export type LogLevel = 'critical' | 'error' | 'warn' | 'info' | 'debug' | 'trace' | 'blather';

export type LogDestination = { readonly kind: 'auto' | 'none' } | { readonly kind: 'file'; readonly path: string };

export interface OutputSettings {
  readonly logfile: LogDestination;
  readonly maxbytes: number;
  readonly backups: number;
  readonly captureMaxbytes: number;
  readonly eventsEnabled: boolean;
  readonly syslog: boolean;
}

export type Check =
  | { readonly kind: 'http'; readonly url: string }
  | { readonly kind: 'tcp'; readonly host: string; readonly port: number }
  | { readonly kind: 'log'; readonly pattern: string }
  | { readonly kind: 'notify' }
  | { readonly kind: 'command'; readonly command: string };

export interface LivenessSettings {
  readonly check: Exclude<Check, { kind: 'log' | 'notify' }>;
  readonly initialDelay: number;
  readonly period: number;
  readonly timeout: number;
  readonly failureThreshold: number;
  readonly failureAction: 'restart' | 'stop';
}

export interface ListenSettings {
  /** In the order of their descriptors. */
  readonly addresses: readonly SocketAddress[];
  readonly backlog: number | undefined;
}

export interface HookSettings {
  readonly command: string;
  readonly timeout: number;
}

export interface ProcessSettings {
  readonly name: string;
  readonly groupName: string;
  readonly programName: string;
  readonly processNum: number;
  /** As written, after expansion. `splitCommand` gives its words. */
  readonly command: string;
  readonly priority: number;
  readonly autostart: boolean;
  readonly autorestart: 'always' | 'never' | 'unexpected';
  readonly startsecs: number;
  /** -1 retries for ever. */
  readonly startretries: number;
  readonly exitcodes: readonly number[];
  readonly stopsignal: number;
  readonly stopwaitsecs: number;
  readonly stopasgroup: boolean;
  readonly killasgroup: boolean;
  readonly user: Account | undefined;
  readonly directory: string | undefined;
  readonly umask: number | undefined;
  /** The daemon's `environment`, with the program's laid over it. */
  readonly environment: ReadonlyMap<string, string>;
  /** Undefined for AUTO. */
  readonly serverurl: string | undefined;
  readonly redirectStderr: boolean;
  readonly stdout: OutputSettings;
  readonly stderr: OutputSettings;

  /** Names of programs or groups, checked to exist and to form no cycle. */
  readonly dependsOn: readonly string[];
  readonly oneshot: boolean;
  readonly cron: string | undefined;
  readonly ready: { readonly check: Check; readonly timeout: number } | undefined;
  readonly liveness: LivenessSettings | undefined;
  readonly maxMemory: number | undefined;
  readonly limits: Limits;
  readonly restartPause:
    { readonly initial: number; readonly factor: number; readonly max: number; readonly window?: number } | undefined;
  readonly essential: boolean;
  readonly preStartHook: HookSettings | undefined;
  readonly preStopHook: HookSettings | undefined;
  readonly postStopHook: HookSettings | undefined;
  readonly envFiles: readonly string[];
  readonly loginEnv: boolean;
  readonly stdinFile: string | undefined;
  readonly logPrefix: string | undefined;
  readonly logTimestamps: boolean;
  readonly logfileCompress: boolean;
  readonly autoreload: { readonly patterns: readonly string[]; readonly ignorePatterns: readonly string[] } | undefined;
  readonly listen?: ListenSettings;
  /** Set if it gets a NOTIFY_SOCKET: with `ready_check=notify`, or a watchdog. */
  readonly notify?: { readonly watchdog: number | undefined };
}

/** One [program:x], [eventlistener:x] or [fcgi-program:x] section, as a member of one group. */
export interface ProgramSettings {
  readonly name: string;
  readonly processes: readonly ProcessSettings[];
  /** The processes it would have with another `numprocs`. Throws a ConfigError if it cannot have that many. */
  readonly withNumprocs: (numprocs: number) => readonly ProcessSettings[];
  /** An apply stopped midway, so `processes` are those that run, from two readings of the config. */
  readonly isHalfApplied?: boolean;
}

interface GroupBase {
  readonly name: string;
  readonly priority: number;
  readonly programs: readonly ProgramSettings[];
}

export interface PlainGroupSettings extends GroupBase {
  readonly kind: 'programs';
}

export interface ListenerGroupSettings extends GroupBase {
  readonly kind: 'listeners';
  /** Upper-case names from event-names.ts. */
  readonly events: readonly string[];
  readonly bufferSize: number | undefined;
  readonly eventLength: 'characters' | 'bytes';
  /** `module:export`, as written. */
  readonly resultHandler: string;
}

export interface FastCgiGroupSettings extends GroupBase {
  readonly kind: 'fastcgi';
  readonly socket: SocketAddress;
  readonly backlog: number | undefined;
}

export type GroupSettings = PlainGroupSettings | ListenerGroupSettings | FastCgiGroupSettings;

export interface Credentials {
  readonly username: string;
  /** Plain, or `{SHA}` and a hex digest. */
  readonly password: string;
}

export interface ServerSettings {
  readonly section: string;
  readonly address: SocketAddress;
  readonly credentials: Credentials | undefined;
  readonly readonlyCredentials: Credentials | undefined;
  readonly tls: { readonly certfile: string; readonly keyfile: string } | undefined;
  /** Further host names by which a browser may reach a server that has no password. */
  readonly allowedHosts: readonly string[];
}

/** An [rpcinterface:x] or [ctlplugin:x] section. */
export interface PluginSettings {
  readonly name: string;
  /** `module:export`, as written. */
  readonly factory: string;
  /** The section's other keys, expanded. */
  readonly options: ReadonlyMap<string, string>;
  /** `file:line` of the section, for messages. */
  readonly location: string;
}

export interface DaemonSettings {
  /** Absolute, or the word `syslog`. */
  readonly logfile: string;
  readonly logfileMaxbytes: number;
  readonly logfileBackups: number;
  readonly loglevel: LogLevel;
  readonly pidfile: string;
  readonly umask: number;
  readonly nodaemon: boolean;
  readonly silent: boolean;
  readonly minfds: number;
  readonly minprocs: number;
  readonly nocleanup: boolean;
  readonly childlogdir: string;
  readonly user: Account | undefined;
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
  /** Sample statistics even while nobody is looking. */
  readonly collectStats: boolean;
  readonly parallelStop?: boolean;
}

export interface Config {
  /** Absolute path of the main file. */
  readonly file: string;
  /** `--project-dir`, or else the main file's directory. */
  readonly projectDir: string;
  readonly daemon: DaemonSettings;
  readonly servers: readonly ServerSettings[];
  readonly rpcInterfaces: readonly PluginSettings[];
  /** In Supervisor's order: by priority, then by name. */
  readonly groups: readonly GroupSettings[];
  /** For the activity log, such as included files and unknown keys. */
  readonly notices: readonly { readonly level: 'info' | 'warn'; readonly message: string }[];
}

export type ColorMode = 'always' | 'auto' | 'never';

/** The [supervisorctl] and [ctlplugin:x] sections. */
export interface ClientConfig {
  readonly file: string | undefined;
  readonly serverurl: string;
  readonly username: string | undefined;
  readonly password: string | undefined;
  readonly prompt: string;
  readonly historyFile: string | undefined;
  readonly cafile: string | undefined;
  readonly color?: ColorMode;
  readonly plugins: readonly PluginSettings[];
}
