import { closeSync, existsSync, openSync, readFileSync, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import type { ProcessIdentity } from '../../os/pidfd';
import { parseProcessStat } from '../../os/procfs';
import { decodeState, encodeState, type StoredProcess } from './state-file';

const SUFFIXES = ['state', 'new', 'spawn', 'stdin', 'stdout', 'stderr'] as const;
const SPAWN_HEADER = 'supervisord-ts spawn format 1\n';

/** The files of one process in the state directory. Nothing is synced, since none of them matters after a reboot. */
export class Slot {
  constructor(readonly base: string) {}

  path(suffix: (typeof SUFFIXES)[number]): string {
    return `${this.base}.${suffix}`;
  }

  read(): StoredProcess {
    return decodeState(readFileSync(this.path('state')));
  }

  write(state: StoredProcess): void {
    writeFileSync(this.path('new'), encodeState(state), { mode: 0o600 });
    renameSync(this.path('new'), this.path('state'));
  }

  /** For a new child to sign, so that it is known even if we are killed before we learn its pid. */
  openSpawnNote(): number {
    const fd = openSync(this.path('spawn'), 'w', 0o600);
    try {
      // Which also takes the room that the child will need.
      writeSync(fd, SPAWN_HEADER);
      return fd;
    } catch (error) {
      closeSync(fd);
      throw error;
    }
  }

  /** The child that last signed, which may be long gone. */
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
