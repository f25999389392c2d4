import { fstatSync, readSync } from 'node:fs';
import { toBlock } from './bytes';
import { checked, SystemError } from './errors';
import { writeFileSync } from './fs';
import { cString, native } from './native';
import { environmentBlock, type SpawnRequest } from './spawn';

/** SIGTERM and the like stay pending, even through `exec`, until released. */
export function holdSignals(): void {
  checked(native().holdSignals(), 'sigprocmask');
}

export function releaseSignals(): void {
  checked(native().releaseSignals(), 'sigprocmask');
}

/** LD_PRELOAD has no way to quote a path. */
export const canPreload = (library: string): boolean => /^[^\s:]+$/.test(library);

export function setCloseOnExec(descriptors: Iterable<number>, close: boolean): void {
  for (const fd of descriptors) checked(native().closeOnExec(fd, close ? 1 : 0), 'fcntl');
}

export function createMemoryFile(content: Buffer | string = ''): number {
  const fd = checked(native().memoryFile(), 'memfd_create');
  writeFileSync(fd, content);
  return fd;
}

/** Reads the whole file, whatever the descriptor's offset. */
export function readMemoryFile(fd: number): Buffer {
  const content = Buffer.alloc(fstatSync(fd).size);
  return content.subarray(0, readSync(fd, content, 0, content.length, 0));
}

/** Turns this process into another program, which finds `descriptors` open under the same numbers. */
export function exec(request: Pick<SpawnRequest, 'file' | 'argv' | 'environment' | 'descriptors'>): never {
  const { file, argv, environment, descriptors } = request;
  try {
    setCloseOnExec(descriptors, false);
    const result = native().exec(cString(file), toBlock(argv), environmentBlock({ environment }));
    throw new SystemError(-result, 'execve');
  } finally {
    setCloseOnExec(descriptors, true);
  }
}
