import type { LogLevel } from '../lib/config/settings';
import type { PlainEvent } from '../lib/events/plain-event';
import type { FaultName } from './contract/faults';

/** What the daemon offers to an [rpcinterface:x] plug-in. */
export interface RpcPluginApi {
  /** Calls any method, such as `supervisor.getAllProcessInfo`. Rejects with its Fault. */
  call(method: string, ...params: unknown[]): Promise<unknown>;
  /** Hears the events with these names, until the returned function is called or the daemon reloads. */
  subscribe(names: readonly string[], handler: (event: PlainEvent) => unknown): () => void;
  log(level: LogLevel, message: string): void;
  /** An error to throw, which the caller gets as that fault. */
  fault(name: FaultName, detail?: string): Error;
  /** Runs at shutdown and reload, once all processes have stopped. */
  onClose(cleanup: () => Promise<void> | void): void;
}

export interface RpcPluginMethod {
  readonly help?: string;
  /** Names and types, in order. Without it, arguments arrive unchecked. */
  readonly params?: Readonly<Record<string, 'string' | 'int' | 'double' | 'boolean' | 'array'>>;
  readonly returns?: 'string' | 'int' | 'double' | 'boolean' | 'array' | 'struct';
  /** Say false to let read-only users call it. */
  readonly changes?: boolean;
  /** May return a promise. Returning nothing answers true. */
  readonly run: (...params: never[]) => unknown;
}

export type RpcPluginMethods = Readonly<Record<string, RpcPluginMethod | RpcPluginMethod['run']>>;

/** `options` holds the other keys of the section. */
export type RpcPluginFactory = (
  api: RpcPluginApi,
  options: Readonly<Record<string, string>>,
) => RpcPluginMethods | Promise<RpcPluginMethods>;
