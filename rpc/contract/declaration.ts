import type { Param } from './params';
import type { Result } from './results';

/** Parameter checks, introspection, read-only access, the JSON API, OpenAPI and the reference all follow from this. */
export interface MethodDeclaration {
  readonly aliases?: readonly string[];
  readonly help: string;
  readonly params: readonly Param[];
  readonly returns: Result;
  /** False if a read-only user may call it. */
  readonly changes: boolean;
  /** Otherwise it answers SHUTDOWN_STATE once a shutdown or restart has begun. */
  readonly duringShutdown?: boolean;
}

/** By the method's name within its namespace. */
export type Declarations = Readonly<Record<string, MethodDeclaration>>;
