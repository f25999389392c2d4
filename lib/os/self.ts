import { cString, native } from './native';

/** What `pgrep`, `top` and init scripts know us by. */
export function setProcessName(name: string): void {
  native().setName(cString(name));
}

/** Unlike process.exit, does not wait for a thread that is stuck on a hung disk. */
export function exitAtOnce(code: number): never {
  return native().exitNow(code);
}
