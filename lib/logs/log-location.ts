import { basename, dirname, join, resolve } from 'node:path';
import { lstatSync, readlinkSync, realpathSync } from '../os/fs';

const MAX_LINKS = 40;
const DESCRIPTOR = /^\/(?:dev|proc\/(self|\d+))\/fd\/(\d+)$/;
const STANDARD_STREAMS = new Map([
  ['/dev/stdout', 1],
  ['/dev/stderr', 2],
]);

export type LogLocation =
  | { readonly kind: 'syslog' }
  | { readonly kind: 'inherited'; readonly fd: number }
  /** A `link` is another process's descriptor under /proc, which cannot be renamed. */
  | { readonly kind: 'path' | 'link'; readonly path: string };

/** Follows symbolic links, so that every spelling of one target gives the same location. */
export function locateLog(logfile: string): LogLocation {
  if (logfile === 'syslog') return { kind: 'syslog' };
  let path = resolve(logfile);
  for (let links = 0; links < MAX_LINKS; links++) {
    const [isDescriptor, owner = 'self', number] = DESCRIPTOR.exec(path) ?? [];
    const fd = STANDARD_STREAMS.get(path) ?? Number(number);
    if ((fd === 1 || fd === 2) && (owner === 'self' || Number(owner) === process.pid)) return { kind: 'inherited', fd };
    if (isDescriptor) return { kind: 'link', path };
    path = join(realpathSync(dirname(path)), basename(path));
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    path = resolve(dirname(path), readlinkSync(path));
  }
  return { kind: 'path', path };
}
