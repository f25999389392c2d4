import type { GroupSettings, ProcessSettings, ProgramSettings } from '../config/settings';
import type { Cancel } from '../os/clock';
import type { ExitStatus } from '../os/exit-status';
import type { Child } from './child';
import type { ProcessGroup } from './group';
import type { Launch } from './launch';
import type { ManagedProcess } from './managed-process';
import type { SavedChild, SavedProcess } from './saved';

/** Returns nothing if there is nothing to wait for. `cancelled` fires when the process no longer needs the answer. */
export type Wait = (process: ManagedProcess, cancelled: AbortSignal) => Promise<void> | undefined;

/** Where features take part in the life of every process. HOOK_STAGES in hook-list.ts gives their order. */
export interface ProcessHooks {
  /** The processes that a new group gets for a program, in place of those in the config. It changes nothing. */
  processesOf?: (group: GroupSettings, program: ProgramSettings) => readonly ProcessSettings[] | undefined;
  /** Where an earlier daemon left the process that is about to be added. The first answer counts. */
  restoreProcess?: (settings: ProcessSettings) => SavedProcess | undefined;
  /** Replaces the way in which it is spawned, signalled and read from. The first answer counts. */
  createChild?: (settings: ProcessSettings, saved: SavedChild | undefined) => Child;
  added?: (process: ManagedProcess) => void;
  removed?: (process: ManagedProcess) => void;
  /** It has been given other settings in place. */
  reconfigured?: (process: ManagedProcess) => void;
  /** The group of this name has been added, removed or given other settings. */
  groupChanged?: (name: string) => void;
  /** Its record has changed. Called before the effects of the change are carried out. */
  recorded?: (process: ManagedProcess) => void;
  /** False keeps `autostart` from starting it. */
  mayAutostart?: (settings: ProcessSettings) => boolean;
  /** Why nothing may start it, such as `disabled`. It completes the sentence "NAME is ...". */
  forbidsStart?: (process: ManagedProcess) => string | undefined;
  /** Whether a process with these settings is disabled, or would be if there were one. */
  isDisabled?: (settings: ProcessSettings) => boolean;
  /** What is wrong with a process that is nonetheless RUNNING. */
  healthProblem?: (process: ManagedProcess) => string | undefined;
  /** Holds it in STARTING, without a pid. A rejection is a failed start. */
  beforeSpawn?: Wait;
  /** Changes what is about to be spawned. An exception is a failed start. */
  adjustLaunch?: (process: ManagedProcess, launch: Launch) => void;
  /** Holds it in STARTING. A rejection ends the child, as a failed start. */
  untilReady?: Wait;
  /** It has exited during `untilReady`. True lets that wait end first, since it may yet pass on what was printed. */
  postponesExit?: (process: ManagedProcess, status: ExitStatus) => boolean;
  /** Holds back the stop signal. A rejection is logged, and the stop goes on. */
  beforeStop?: Wait;
  /** The answer of `forbidsStart` may have changed, with no change of state to tell of it. */
  forbiddenChanged?: (process: ManagedProcess) => void;
  /** Holds up a stop once the process is down. Must end by itself, and never reject. */
  afterStop?: (process: ManagedProcess) => Promise<void> | undefined;
  /** Holds up a shutdown that has got as far as this group. Must end by itself. */
  beforeGroupStops?: (group: ProcessGroup) => Promise<void>;
}

/** From `beforeSpawn`: a failed start that retrying would not fix, so the process is FATAL at once. */
export class StartRefused extends Error {}

export type WaitName = 'beforeSpawn' | 'untilReady' | 'beforeStop';

/** Runs the waits one after another. If none has anything to wait for, `onDone` is called before this returns. */
export function runWaits(
  waits: readonly Wait[],
  process: ManagedProcess,
  onDone: () => void,
  onFailure: (error: unknown) => void,
): Cancel {
  const controller = new AbortController();
  const { signal } = controller;
  const run = async () => {
    try {
      for (const wait of waits) {
        const waiting = wait(process, signal);
        if (waiting) await waiting;
        if (signal.aborted) return;
      }
    } catch (error) {
      if (!signal.aborted) onFailure(error);
      return;
    }
    onDone();
  };
  void run();
  return () => controller.abort();
}
