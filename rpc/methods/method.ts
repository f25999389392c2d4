import type { Config } from '../../lib/config/settings';
import type { FixedConfig } from '../../lib/formats/config';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { MethodDeclaration } from '../contract/declaration';
import type { Result } from '../contract/results';
import type { MethodTable } from './method-table';
import type { ParamWithConverter } from './params';

/** What methods can ask of the daemon around the supervisor. */
export interface DaemonControl {
  /** As of the last start or reload. */
  readonly startedWith: FixedConfig;
  /** The config as it is on disk. Nothing takes it up. */
  readConfig(): Promise<Config>;
  /** Reads the config again, changing nothing that runs. Rejects with the reason if it is broken. */
  reread(): Promise<void>;
  /** Resolves once the new config is known to be good and the stopping has begun. */
  restart(): Promise<void>;
  shutdown(exitCode?: number): void;
  /** Resolves with the number of the new version, which serves every later request. */
  upgrade(): Promise<string>;
  /** Ends the daemon, and leaves the programs to the next one. */
  shutdownKeepingChildren(): Promise<void>;
  /** How many upgrades this daemon has been through, and why the last attempt failed, if it did. */
  readonly upgrades: { readonly count: number; readonly failure: string };
}

export interface CallContext {
  readonly supervisor: Supervisor;
  readonly daemon: DaemonControl;
  readonly methods: MethodTable;
  /** The caller may use only methods that change nothing. */
  readonly readonly: boolean;
  /** Unless the caller is within this process. */
  readonly connection?: { readonly readableEnded: boolean; readonly destroyed: boolean };
}

/** A row of the MethodTable: a built-in method with its handler, or a plug-in's. */
export interface Method extends Omit<MethodDeclaration, 'params' | 'returns'> {
  readonly name: string;
  /** Undefined if it takes whatever it is given. */
  readonly params: readonly ParamWithConverter[] | undefined;
  /** A plug-in gives only the type. */
  readonly returns: Result | Pick<Result, 'type'>;
  /** Returns the result or a promise of it, and throws a Fault to fail. */
  readonly run: (context: CallContext, ...values: never[]) => unknown;
}
