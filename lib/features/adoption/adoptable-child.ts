import { closeSync, fstatSync } from 'node:fs';
import { basename } from 'node:path';
import type { ProcessSettings } from '../../config/settings';
import type { Channel } from '../../events/events';
import { errorMessage } from '../../os/errors';
import type { ExitStatus } from '../../os/exit-status';
import { openFifo, replaceFifo } from '../../os/fifos';
import { exitStatusOf, signalPidfd } from '../../os/pidfd';
import { watchDescriptor } from '../../os/poller';
import { readProcessStat } from '../../os/procfs';
import { SIGKILL } from '../../os/signals';
import type { Spawned, SpawnRequest } from '../../os/spawn';
import { Child, type Lasting, type OnExit } from '../../process/child';
import type { ProcessContext } from '../../process/context';
import type { Launch } from '../../process/launch';
import type { KeepDescriptor, SavedChild } from '../../process/saved';
import { ADOPTION_INFO, type AdoptionInfo, type ExitSource, type Run } from './adoption-info';
import { PeekingPipe } from './peeking-pipe';
import { Slot } from './slot';

/** A child that uses named pipes, so that it can outlive the daemon. It may have been started by an earlier one. */
export class AdoptableChild extends Child {
  readonly slot: Slot;
  readonly scaled: AdoptionInfo['scaled'];
  run: Run | undefined;
  /** Stores the process's state, or throws. */
  beforeSpawn: (() => void) | undefined;
  /** Has the process's state stored soon. */
  onNote: (() => void) | undefined;
  protected override readonly Reader = PeekingPipe;
  #exitSource: ExitSource;
  /** The `.spawn` file, open during a spawn. Undefined if the statedir could not be written. */
  #spawnNote: number | undefined;
  readonly #context: ProcessContext;

  constructor(
    settings: ProcessSettings,
    context: ProcessContext,
    { slot, run, exitSource, scaled }: AdoptionInfo,
    saved: SavedChild | undefined,
  ) {
    super(settings, context, saved);
    this.#context = context;
    this.slot = new Slot(slot);
    this.scaled = scaled;
    this.run = run;
    this.#exitSource = exitSource;
  }

  override get lasting(): Lasting {
    const setNote = (note: unknown) => {
      this.run &&= { ...this.run, note };
      this.onNote?.();
    };
    return { id: basename(this.slot.base), note: this.run?.note, setNote };
  }

  override spawn(launch: Launch, onExit: OnExit): number {
    this.#exitSource = 'parent';
    try {
      this.beforeSpawn?.();
      for (const stream of ['stdin', 'stdout', 'stderr'] as const) replaceFifo(this.slot.path(stream));
      this.#spawnNote = this.slot.openSpawnNote();
    } catch (error) {
      // It runs even on a full disk, but dies with this daemon: the next one would not find it, and start a second.
      launch.deathSignal = SIGKILL;
      const consequence = `${this.settings.name} will not outlive this daemon`;
      this.#context.log.write('error', `${consequence}: cannot write to the statedir: ${errorMessage(error)}`);
    }
    try {
      return super.spawn(launch, onExit);
    } finally {
      if (this.#spawnNote !== undefined) closeSync(this.#spawnNote);
      this.#spawnNote = undefined;
    }
  }

  override save(keep: KeepDescriptor): SavedChild {
    if (typeof this.#exitSource === 'object') keep(this.#exitSource.pidfd);
    return {
      ...super.save(keep),
      extension: ADOPTION_INFO.store({
        slot: this.slot.base,
        run: this.run,
        exitSource: this.#exitSource,
        scaled: this.scaled,
      }),
    };
  }

  override signal(pid: number, signal: number): void {
    if (this.#exitSource === 'gone') return;
    if (this.#exitSource === 'parent' || pid < 0) super.signal(pid, signal);
    else signalPidfd(this.#exitSource.pidfd, signal);
  }

  override groupRemains(group: number): boolean {
    return this.#exitSource !== 'gone' && super.groupRemains(group);
  }

  protected override createPipe(stream: 'stdin' | Channel): { ours: number; theirs: number } {
    if (this.#spawnNote === undefined) return super.createPipe(stream);
    const theirs = openFifo(this.slot.path(stream), 'both');
    try {
      return { theirs, ours: openFifo(this.slot.path(stream), stream === 'stdin' ? 'write' : 'read') };
    } catch (error) {
      closeSync(theirs);
      throw error;
    }
  }

  protected override createProcess(request: SpawnRequest, onExit: OnExit): Spawned {
    const stdinInode = fstatSync(request.descriptors[0] ?? 0).ino;
    const spawned = super.createProcess({ ...request, statFd: this.#spawnNote }, onExit);
    this.run = { pid: spawned.pid, startTicks: readProcessStat(spawned.pid)?.startTicks ?? 0, stdinInode };
    return spawned;
  }

  protected override watchExit(pid: number, onExit: OnExit): void {
    const exitSource = this.#exitSource;
    if (exitSource === 'parent') return super.watchExit(pid, onExit);
    if (exitSource === 'gone') return void setImmediate(onExit, { kind: 'unknown' } satisfies ExitStatus);
    const unwatch = watchDescriptor(exitSource.pidfd, 'readable', () => {
      const status = exitStatusOf({ pid, startTicks: this.run?.startTicks ?? 0 }, exitSource.pidfd);
      unwatch();
      closeSync(exitSource.pidfd);
      this.#exitSource = 'parent';
      onExit(status);
    });
  }
}
