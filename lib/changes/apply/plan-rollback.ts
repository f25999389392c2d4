// The plan back to the old settings.
import type { ProcessRecord } from '../../process/phases';
import type { Move } from './move';

/** A move that has been made, with what its process was like before. */
export interface MadeMove {
  readonly move: Move;
  readonly wasStarted: boolean;
  readonly record: ProcessRecord | undefined;
}

export interface RollbackMove extends Move {
  readonly undoes: MadeMove;
}

const OPPOSITES = { add: 'remove', remove: 'add', replace: 'replace', change: 'change' } as const;

function opposite(undoes: MadeMove): RollbackMove {
  const { kind, from, to } = undoes.move;
  const starts = kind !== 'change' && undoes.wasStarted;
  return { kind: OPPOSITES[kind], from: to, to: from, process: undefined, starts, undoes };
}

/**
 * The stages in reverse, but what is down comes back first: removed processes, and those that are `broken`. Otherwise
 * a healthy one would be stopped beside them. `isInseparable` stages stay whole.
 */
export function planRollback(
  made: readonly (readonly MadeMove[])[],
  isBroken: (move: Move) => boolean,
  isInseparable: (move: Move) => boolean,
): RollbackMove[][] {
  const urgent = new Set(
    made.flatMap((stage, index) => {
      const isLastRemoval = index === made.length - 1 && stage.every(({ move }) => move.kind === 'remove');
      const broken = stage.filter(({ move }) => isBroken(move));
      return isLastRemoval || broken.some(({ move }) => isInseparable(move)) ? stage : broken;
    }),
  );
  const rest = made.toReversed().map((stage) => stage.filter((each) => !urgent.has(each)));
  return [[...urgent], ...rest].filter((stage) => stage.length > 0).map((stage) => stage.map(opposite));
}
