// From V8's counts for ranges of a script to counts for source lines. One source file is part of several scripts, each
// with different code left out, so a line is known only from the scripts that have it.
import { decode } from '@jridgewell/sourcemap-codec';
import type { Profiler } from 'node:inspector';
import type { MappedScript } from '../build/source-maps';

/** By source file, then by line number. */
export type LineCounts = Map<string, Map<number, number>>;

/** V8 lists a range before those that lie within it. */
function countsByOffset(length: number, functions: readonly Profiler.FunctionCoverage[]): Float64Array {
  const counts = new Float64Array(length);
  for (const { ranges } of functions) {
    for (const { startOffset, endOffset, count } of ranges) counts.fill(count, startOffset, endOffset);
  }
  return counts;
}

/** A line counts as often as the code at its start ran. */
export function addLineCounts(
  total: LineCounts,
  script: MappedScript,
  functions: readonly Profiler.FunctionCoverage[],
): void {
  const counts = countsByOffset(script.code.length, functions);
  const starts = new Map<string, { file: string; line: number; column: number; count: number }>();
  let lineOffset = 0;
  for (const segments of decode(script.mappings)) {
    for (const [offset, source = -1, line = 0, column = 0] of segments) {
      const [file, key] = [script.sources[source], `${source}:${line}`];
      if (!file || column >= (starts.get(key)?.column ?? Infinity)) continue;
      starts.set(key, { file, line: line + 1, column, count: counts[lineOffset + offset] ?? 0 });
    }
    lineOffset = script.code.indexOf('\n', lineOffset) + 1;
  }
  for (const { file, line, count } of starts.values()) {
    const lines = total.get(file) ?? new Map<number, number>();
    total.set(file, lines.set(line, (lines.get(line) ?? 0) + count));
  }
}
