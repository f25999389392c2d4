import { stat, utf8Alias } from './fs';
import { cString, native } from './native';

/** Sets the name that `pgrep`, `top` and init scripts see. */
export function setProcessName(name: string): void {
  native().setName(cString(name));
}

export function changeDirectory(directory: string): void {
  const { path, release } = utf8Alias(directory);
  try {
    process.chdir(path);
  } finally {
    release();
  }
}

/** Node starts the pool at its first use, and aborts if by then the programs have left no thread to spare. */
export function startThreadPool(): void {
  stat('/', () => undefined);
}

/** Unlike process.exit, does not wait for a thread that is stuck on a hung disk. */
export function exitAtOnce(code: number): never {
  return native().exitNow(code);
}
