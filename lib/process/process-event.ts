import type { ExitStatus } from '../os/exit-status';

/** The input of the state machine: a request, or something that has happened to one process. */
export type ProcessEvent =
  | { readonly type: 'startRequested' }
  | { readonly type: 'stopRequested' }
  | { readonly type: 'restartRequested' }
  | { readonly type: 'deadlineReached' }
  /** The hooks that the phase was waiting for have finished, or the rest of its process group has ended. */
  | { readonly type: 'waitEnded' }
  | { readonly type: 'spawned'; readonly pid: number }
  /** `final` skips the retries. */
  | { readonly type: 'startFailed'; readonly reason: string; readonly final?: boolean }
  | { readonly type: 'signalFailed'; readonly reason: string }
  /** With an `abandonReason`, its start had failed already, and it was about to get the stop signal. */
  | {
      readonly type: 'exited';
      readonly status: ExitStatus;
      readonly groupRemains: boolean;
      readonly abandonReason?: string;
    };

export type EventOf<Type extends ProcessEvent['type']> = Extract<ProcessEvent, { type: Type }>;
