import type { Cancel } from '../../os/clock';
import { errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import type { ProcessOutput } from '../../process/output';
import { Pattern } from '../patterns/pattern';
import { LineMatcher } from './line-matcher';

/** While the search is behind, the output is not read, so that the program waits and the daemon does not. */
function searchOutput(output: ProcessOutput, pattern: Pattern, end: (failure?: string) => void): Cancel {
  const matcher = new LineMatcher(pattern);
  let nextTurn: NodeJS.Immediate | undefined;
  let resume: Cancel | undefined;
  const stopSearching = () => {
    clearImmediate(nextTurn);
    resume?.();
    resume = undefined;
  };
  const search = () => {
    try {
      const found = matcher.search();
      if (found === 'match') return end();
      if (found === 'no match') return stopSearching();
      resume ??= output.pause();
      nextTurn = setImmediate(search);
    } catch (error) {
      end(errorMessage(error));
    }
  };
  const untap = output.tap((chunk) => {
    matcher.push(chunk);
    if (!resume) search();
  });
  return () => {
    untap();
    stopSearching();
  };
}

/** Resolves once a line of stdout or stderr matches, or else to why none did. */
export function awaitLine({ child }: ManagedProcess, source: string, signal: AbortSignal): Promise<string | undefined> {
  return new Promise((resolve) => {
    const end = (failure?: string) => {
      for (const cancel of cancels) cancel();
      resolve(failure);
    };
    const pattern = new Pattern(source);
    const cancels = [child.stdout, child.stderr].map((output) => searchOutput(output, pattern, end));
    signal.addEventListener('abort', () => end('no line of output matched'));
  });
}
