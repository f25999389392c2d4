// Turns the files that another daemon left into a process that this one can restore.
import { closeSync, fstatSync } from 'node:fs';
import type { Channel } from '../../events/events';
import type { Clock } from '../../os/clock';
import { openFifo } from '../../os/fifos';
import { copyDescriptor, isPresent, openPidfd } from '../../os/pidfd';
import { descriptorOfSocket } from '../../os/procfs';
import type { ProcessEvent } from '../../process/process-event';
import { transition } from '../../process/transition';
import type { SavedProcess } from '../../process/saved';
import { ADOPTION_INFO, type Run } from './adoption-info';
import type { StoredSlot } from './state-directory';

/** The run that may still be going on. */
export function currentRun({ slot, stored: { record, run } }: StoredSlot): Run | undefined {
  if (record.phase.kind !== 'preparing') return 'pid' in record.phase ? run : undefined;
  const noted = slot.readSpawnNote();
  // The note may be that of the run before, which has ended.
  const isNew = noted && (noted.pid !== run?.pid || noted.startTicks !== run.startTicks);
  return isNew ? noted : undefined;
}

export function isAlive(found: StoredSlot): boolean {
  const run = currentRun(found);
  return run !== undefined && isPresent(run);
}

/** Opens its pidfd and its FIFOs. */
export function reclaim(found: StoredSlot, clock: Clock): SavedProcess {
  const { slot, stored } = found;
  const run = currentRun(found);
  const pidfd = run && openPidfd(run);
  const open = (stream: 'stdin' | Channel) => {
    try {
      return run && openFifo(slot.path(stream), stream === 'stdin' ? 'write' : 'read');
    } catch {
      // It has closed its stdin, or never had ours.
      return undefined;
    }
  };
  const { settings } = stored;
  const after = (event: ProcessEvent) =>
    transition(stored.record, event, {
      settings,
      now: clock.now(),
      wallTime: clock.wallTime(),
      shuttingDown: false,
    }).record;
  let { record } = stored;
  if (record.phase.kind === 'preparing' && run) record = after({ type: 'spawned', pid: run.pid });
  // Once its leader is gone, the id of a process group may belong to an unrelated one, so it is not waited for.
  else if (record.phase.kind === 'lingering') record = after({ type: 'waitEnded' });

  const stdin = open('stdin');
  const child = {
    stdin: stdin === undefined ? undefined : { fd: stdin, unsent: stored.unsentInput },
    stdout: { ...stored.stdout, fd: open('stdout') },
    stderr: { ...stored.stderr, fd: settings.redirectStderr ? undefined : open('stderr') },
    extension: ADOPTION_INFO.store({
      slot: slot.base,
      run: run ?? stored.run,
      exitSource: pidfd === undefined ? 'gone' : { pidfd },
      scaled: stored.scaled,
    }),
  };
  return { record, child };
}

/** A copy of a socket that the process was given, if it still has it under any number and we may copy it. */
export function reclaimSocket(found: StoredSlot, inode: number | undefined): number | undefined {
  const run = currentRun(found);
  const theirs = run && inode !== undefined ? descriptorOfSocket(run.pid, inode) : undefined;
  const pidfd = run && theirs !== undefined ? openPidfd(run) : undefined;
  if (theirs === undefined || pidfd === undefined) return undefined;
  const fd = copyDescriptor(pidfd, theirs);
  closeSync(pidfd);
  if (fd === undefined || fstatSync(fd).ino === inode) return fd;
  closeSync(fd);
  return undefined;
}
