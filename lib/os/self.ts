import { cString, native } from './native';

/** Sets the name that `pgrep`, `top` and init scripts see. */
export function setProcessName(name: string): void {
  native().setName(cString(name));
}

/** Unlike process.exit, does not wait for a thread that is stuck on a hung disk. */
export function exitAtOnce(code: number): never {
  return native().exitNow(code);
}
