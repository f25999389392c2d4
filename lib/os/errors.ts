import { constants } from 'node:os';

export const ERRNO = constants.errno;

export function errnoName(errno: number): string {
  return Object.entries(ERRNO).find(([, number]) => number === errno)?.[0] ?? `errno ${errno}`;
}

/** A failed system call, shaped like the errors of node:fs. */
export class SystemError extends Error {
  readonly code: string;

  constructor(
    readonly errno: number,
    readonly syscall: string,
  ) {
    super(`${errnoName(errno)} from ${syscall}`);
    this.code = errnoName(errno);
  }
}

/** Turns the addon's negated errno into an exception. */
export function checked(result: number, syscall: string): number {
  if (result < 0) throw new SystemError(-result, syscall);
  return result;
}

/** Like `checked`, for calls whose result is not a number. */
export function checkedValue<T extends object>(result: T | number, syscall: string): T {
  if (typeof result === 'number') throw new SystemError(-result, syscall);
  return result;
}

/** `ENOENT` and the like, if the error has such a code. */
export function errorCode(error: unknown): string | undefined {
  const code = typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** Exists only in a bundle: cli/loader.ts or scripts/build/library-traces.ts provides it. */
declare const mapStackTrace: ((trace: string) => string) | undefined;

/** The stack trace with source files and lines, for exceptions that nobody expected. */
export function errorDetail(error: unknown): string {
  const trace = error instanceof Error ? error.stack : undefined;
  if (trace === undefined) return errorMessage(error);
  return typeof mapStackTrace === 'function' ? mapStackTrace(trace) : trace;
}
