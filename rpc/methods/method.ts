// The shape of a row in a method table. Dispatch, introspection, read-only access and the references come from it.
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { MethodTable } from './method-table';
import type { Param } from './params';

/** What methods can ask of the daemon around the supervisor. */
export interface DaemonControl {
  /** Reads the config again, changing nothing that runs. Rejects with the reason if it is broken. */
  reread(): Promise<void>;
  /** Resolves once the new config is known to be good and the stopping has begun. */
  restart(): Promise<void>;
  shutdown(exitCode?: number): void;
  /** Resolves with the new version, which is the one to read any further request. */
  upgrade(): Promise<string>;
  /** Ends the daemon, and leaves the programs to the next one. */
  shutdownKeepingChildren(): Promise<void>;
  /** How many this process has been through, and why the last attempt failed, if it did. */
  readonly upgrades: { readonly count: number; readonly failure: string };
}

export interface CallContext {
  readonly supervisor: Supervisor;
  readonly daemon: DaemonControl;
  readonly methods: MethodTable;
  /** The caller may use only methods that change nothing. */
  readonly readonly: boolean;
}

export type TypeName = 'string' | 'int' | 'double' | 'boolean' | 'array' | 'struct';

type Values<Params extends readonly Param[]> = {
  -readonly [Index in keyof Params]: Params[Index] extends Param<infer Value> ? Value : never;
};

interface Description {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly help: string;
  readonly returns: TypeName;
  /** False if a read-only user may call it. */
  readonly changes: boolean;
  /** Otherwise it answers SHUTDOWN_STATE once a shutdown or restart has begun. */
  readonly duringShutdown?: boolean;
}

export interface Method extends Description {
  /** Undefined if it takes whatever it is given. */
  readonly params: readonly Param[] | undefined;
  /** Returns the result or a promise of it, and throws a Fault to fail. */
  readonly run: (context: CallContext, ...values: never[]) => unknown;
}

/** Checks `run` against `params`. */
export function method<const Params extends readonly Param[]>(
  row: Description & { params: Params; run: (context: CallContext, ...values: Values<Params>) => unknown },
): Method {
  return row as Method;
}
