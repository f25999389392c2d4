// Draws the state machine by running it: from a new process, through every event under several settings.
import { newRecord, STATE_OF_PHASE, type Phase, type ProcessRecord } from '../../lib/process/phases';
import type { EventOf, ProcessEvent } from '../../lib/process/process-event';
import type { PolicySettings } from '../../lib/process/restart-policy';
import { transition } from '../../lib/process/transition';

const exit = (code: number, groupRemains: boolean): EventOf<'exited'> => ({
  type: 'exited',
  status: { kind: 'exited', code },
  groupRemains,
});

const SAMPLES: { readonly [Type in ProcessEvent['type']]: readonly EventOf<Type>[] } = {
  startRequested: [{ type: 'startRequested' }],
  stopRequested: [{ type: 'stopRequested' }],
  // A restart follows the arrows of a stop and a start, and drawing it would double them.
  restartRequested: [],
  deadlineReached: [{ type: 'deadlineReached' }],
  waitEnded: [{ type: 'waitEnded' }],
  spawned: [{ type: 'spawned', pid: 1 }],
  startFailed: [{ type: 'startFailed', reason: '' }],
  signalFailed: [{ type: 'signalFailed', reason: '' }],
  exited: [exit(0, false), exit(1, false), exit(0, true)],
};

const USUAL: PolicySettings = {
  name: 'example',
  autorestart: 'unexpected',
  startsecs: 1,
  startretries: 3,
  exitcodes: [0],
  stopsignal: 15,
  stopwaitsecs: 10,
  stopasgroup: false,
  killasgroup: true,
  oneshot: false,
  restartPause: undefined,
};

const VARIANTS = [
  USUAL,
  { ...USUAL, startsecs: 0, startretries: 0 },
  { ...USUAL, oneshot: true },
  { ...USUAL, oneshot: true, autorestart: 'always' },
] as const;

/** The events that lead from one phase to another, by `from --> to`. */
function findArrows(): Map<string, Set<string>> {
  const arrows = new Map<string, Set<string>>();
  const reached = new Map<Phase['kind'], ProcessRecord>([['stopped', newRecord()]]);
  for (const [from, before] of reached) {
    for (const event of Object.values(SAMPLES).flat()) {
      for (const settings of VARIANTS) {
        const { record } = transition(before, event, { settings, now: 0, wallTime: 0, shuttingDown: false });
        const to = record.phase.kind;
        if (to === from) continue;
        if (!reached.has(to)) reached.set(to, record);
        const arrow = `${from} --> ${to}`;
        arrows.set(arrow, (arrows.get(arrow) ?? new Set<string>()).add(event.type));
      }
    }
  }
  const missed = Object.keys(STATE_OF_PHASE).filter((kind) => ![...reached.keys()].some((each) => each === kind));
  if (missed.length > 0) throw new Error(`no sample event leads to ${missed.join(', ')}`);
  return arrows;
}

export function stateDiagram(): string {
  const phases = Object.entries(STATE_OF_PHASE).map(([kind, state]) => `${kind}: ${kind} (${state})`);
  const arrows = [...findArrows()].map(([arrow, events]) => `${arrow}: ${[...events].join(', ')}`);
  const lines = [...phases, '[*] --> stopped', ...arrows].map((line) => `  ${line}`);
  return ['```mermaid', 'stateDiagram-v2', ...lines, '```'].join('\n');
}
