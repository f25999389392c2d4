// Turns the positions in a stack trace, which are those of a bundle, into source files and lines.
import type { SourceMap, SourceMapPayload, SourceMapping } from 'node:module';

/** What scripts/build/source-maps.ts stores for a bundle, as JSON. */
export interface StoredMaps {
  readonly buildId: string;
  /** By the name that a script has in stack traces. */
  readonly maps: Readonly<Record<string, SourceMapPayload | undefined>>;
}

export interface MapLocation {
  /** The folder of the bundle's scripts, as stack traces show it. */
  readonly directory: string;
  /** Part of the running code. Maps that have another id belong to another build, and would name the wrong lines. */
  readonly buildId: string;
  readonly read: () => string;
}

/** Reads the maps, and decodes each one when it is first asked for. */
function openMaps({ buildId, read }: MapLocation): (script: string) => SourceMap | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- synchronous, and not needed at start-up
  const { SourceMap } = require('node:module') as typeof import('node:module');
  const stored = JSON.parse(read()) as StoredMaps;
  const decoded = new Map<string, SourceMap>();
  return (script) => {
    const payload = stored.buildId === buildId ? stored.maps[script] : undefined;
    if (payload && !decoded.has(script)) decoded.set(script, new SourceMap(payload));
    return decoded.get(script);
  };
}

function sourcePosition(map: SourceMap | undefined, line: number, column: number): string | undefined {
  const entry: Partial<SourceMapping> = map?.findEntry(line - 1, column - 1) ?? {};
  const { generatedLine, originalSource, originalLine = 0 } = entry;
  // For code that the bundler wrote, Node gives the last entry of an earlier line.
  if (generatedLine !== line - 1) return undefined;
  return originalSource ? `${originalSource}:${originalLine + 1}` : undefined;
}

/** The function never throws: without usable maps it returns the trace as it is. */
export function traceMapper(location: MapLocation): (trace: string) => string {
  // Positions are kept instead of maps, so an error that repeats is cheap, and one that does not holds little memory.
  const known = new Map<string, string>();
  return (trace) => {
    const directory = location.directory.replace(/[^\w/]/g, '\\$&');
    const positions = new RegExp(`(?<=[( ])${directory}/([\\w.-]+\\.js):(\\d+):(\\d+)(?=\\)?$)`, 'gm');
    let mapOf: ReturnType<typeof openMaps> | undefined;
    try {
      return trace.replace(positions, (position, script: string, line: string, column: string) => {
        const found =
          known.get(position) ?? sourcePosition((mapOf ??= openMaps(location))(script), Number(line), Number(column));
        known.set(position, found ?? position);
        return found ?? position;
      });
    } catch {
      return trace;
    }
  };
}
