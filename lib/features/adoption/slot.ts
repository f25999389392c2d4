import { closeSync, writeSync } from 'node:fs';
import { existsSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from '../../os/fs';
import type { ProcessIdentity } from '../../os/pidfd';
import { parseProcessStat } from '../../os/procfs';
import { SPAWN_HEADER } from './format';
import { decodeState, encodeState, type AdoptableProcess } from './state-file';

const SUFFIXES = ['state', 'new', 'spawn', 'stdin', 'stdout', 'stderr'] as const;

/** The files of one process in the state directory. Nothing is synced, since none of them matters after a reboot. */
export class Slot {
  constructor(readonly base: string) {}

  path(suffix: (typeof SUFFIXES)[number]): string {
    return `${this.base}.${suffix}`;
  }

  read(): AdoptableProcess {
    return decodeState(readFileSync(this.path('state')));
  }

  write(state: AdoptableProcess): void {
    writeFileSync(this.path('new'), encodeState(state), { mode: 0o600 });
    renameSync(this.path('new'), this.path('state'));
  }

  /** A new child writes its identity here, so that it can be found even if the daemon is killed during the spawn. */
  openSpawnNote(): number {
    const fd = openSync(this.path('spawn'), 'w', 0o600);
    try {
      // This also allocates the disk block, so that the child's write cannot fail on a full disk.
      writeSync(fd, SPAWN_HEADER);
      return fd;
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  }

  /** The child that last wrote its identity, which may be long gone. */
  readSpawnNote(): ProcessIdentity | undefined {
    const note = existsSync(this.path('spawn')) ? readFileSync(this.path('spawn'), 'utf8') : '';
    if (!note.startsWith(SPAWN_HEADER) || note === SPAWN_HEADER) return undefined;
    const { pid, startTicks } = parseProcessStat(note.slice(SPAWN_HEADER.length));
    return { pid, startTicks };
  }

  remove(): void {
    for (const suffix of SUFFIXES) rmSync(this.path(suffix), { force: true });
  }
}
