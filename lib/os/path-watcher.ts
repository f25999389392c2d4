import { closeSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Cancel } from './clock';
import { readSome } from './descriptors';
import { lstatSync } from './fs';
import { cString, native } from './native';
import { watchDescriptor } from './poller';

const IN = { ATTRIB: 0x4, MOVED_FROM: 0x40, MOVED_TO: 0x80, CREATE: 0x100, DELETE: 0x200, MOVE_SELF: 0x800 };
/** Removing a file that is in use shows only as a change of its count of links. */
const FILE_EVENTS = IN.ATTRIB | IN.MOVE_SELF;
const ENTRY_EVENTS = FILE_EVENTS | IN.CREATE | IN.DELETE | IN.MOVED_FROM | IN.MOVED_TO;

/** Those that lead to an absolute path, from its own up to the root. */
export function directoriesAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...directoriesAbove(parent)];
}

function inodeAt(path: string): bigint | undefined {
  try {
    return lstatSync(path, { bigint: true }).ino;
  } catch {
    return undefined;
  }
}

/** Tells when a path may have come to name another file, or none. */
export class PathWatcher {
  readonly #path: string;
  readonly #onChange: () => void;
  #fd = -1;
  #watches: number[] = [];
  #unwatch: Cancel | undefined;

  constructor(path: string, onChange: () => void) {
    this.#path = path;
    this.#onChange = onChange;
  }

  /** Differs after a change, for those that come while it is not armed. */
  get fingerprint(): string {
    return [this.#path, ...directoriesAbove(this.#path)].map(inodeAt).join();
  }

  /** Calls back once, for the first change from now on. False if it cannot. */
  arm(): boolean {
    if (this.#fd < 0) this.#fd = native().inotifyOpen();
    if (this.#fd < 0) return false;
    const earlier = this.#watches;
    this.#watches = [];
    // If the file is missing or unreadable, the nearest directory that can be watched tells of its entries.
    let isCovered = this.#add(this.#path, FILE_EVENTS);
    for (const directory of directoriesAbove(this.#path)) {
      if (this.#add(directory, isCovered ? IN.MOVE_SELF : ENTRY_EVENTS)) isCovered = true;
    }
    for (const watch of earlier) if (!this.#watches.includes(watch)) native().inotifyRemove(this.#fd, watch);
    const events = Buffer.allocUnsafe(1024);
    while (readSome(this.#fd, events) > 0);
    this.#unwatch ??= watchDescriptor(this.#fd, 'readable', () => {
      this.#disarm();
      this.#onChange();
    });
    return isCovered;
  }

  close(): void {
    this.#disarm();
    if (this.#fd >= 0) closeSync(this.#fd);
    this.#fd = -1;
  }

  #disarm(): void {
    this.#unwatch?.();
    this.#unwatch = undefined;
  }

  #add(path: string, events: number): boolean {
    const watch = native().inotifyAdd(this.#fd, cString(path), events);
    if (watch >= 0) this.#watches.push(watch);
    return watch >= 0;
  }
}
