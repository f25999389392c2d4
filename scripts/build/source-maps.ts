// The maps that lib/os/source-maps.ts reads. They give lines but no columns, which makes them a fraction of the size.
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Plugin } from 'esbuild';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export interface MappedScript {
  /** What stack traces call it, relative to the package. */
  readonly path: string;
  readonly code: string;
  /** Relative to the script's folder, as in any source map. */
  readonly sources: readonly (string | null)[];
  readonly mappings: string;
}

/** Where `--coverage` leaves each script with its full map, for scripts/coverage. */
export const COVERAGE_SCRIPTS = 'build/coverage/scripts';

/** esbuild would follow a package's own map, to files that it does not ship and that may lie outside its folder. */
export const IGNORE_MAPS_OF_PACKAGES: Plugin = {
  name: 'ignore-maps-of-packages',
  setup(builder) {
    builder.onLoad({ filter: /\/node_modules\/.*\.[cm]?js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL=.*$/gm, ''),
    }));
  },
};

/** Relative to the package, or empty for code that the build wrote. */
function sourceName(script: MappedScript, source: string | null): string {
  if (source === null || source === '<stdin>') return '';
  // node_modules may be a link to anywhere on the machine that builds.
  return join(dirname(script.path), source).replace(/^.*?(?=node_modules\/)/, '');
}

function withoutColumns(mappings: string): string {
  const startsLine = (segment: SourceMapSegment, index: number, all: SourceMapSegment[]) =>
    index === 0 || segment[1] !== all[index - 1]?.[1] || segment[2] !== all[index - 1]?.[2];
  const atLineStart = ([column, source, line]: SourceMapSegment): SourceMapSegment =>
    source === undefined || line === undefined ? [column] : [column, source, line, 0];
  return encode(decode(mappings).map((segments) => segments.filter(startsLine).map(atLineStart)));
}

/** The JSON to store, and the id by which the running code knows that it is its own. The id goes after the code. */
export function storedMaps(scripts: readonly MappedScript[]): { json: string; buildId: string } {
  const maps = Object.fromEntries(
    scripts.map((script) => {
      const sources = script.sources.map((source) => sourceName(script, source));
      return [basename(script.path), { version: 3, sources, mappings: withoutColumns(script.mappings) }];
    }),
  );
  const buildId = createHash('sha256').update(JSON.stringify(maps)).digest('hex').slice(0, 20);
  return { json: JSON.stringify({ buildId, maps }), buildId };
}

export function saveForCoverage(scripts: readonly MappedScript[]): void {
  for (const script of scripts) {
    const file = join(COVERAGE_SCRIPTS, `${script.path}.json`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify({ ...script, sources: script.sources.map((each) => sourceName(script, each)) }));
  }
}
