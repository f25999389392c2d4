// Runs the specs, and reports which source lines ran: in jest, or in any executable that a spec started.
// The arguments go to jest.
import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { packagePath } from '../../lib/os/installation';
import { COVERAGE_SCRIPTS, type MappedScript } from '../build/source-maps';
import { addLineCounts, type LineCounts } from './lines';
import { writeReport } from './report';

/** `code` comes with the scripts that jest ran, and ends in their source map. */
type Counts = Profiler.ScriptCoverage & { code?: string };

const ENTRY_POINTS = ['dist/loader.js', 'dist/index.js'];
const INLINE_MAP = /sourceMappingURL=data:application\/json;base64,(.*)\s*$/;

const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

/** V8 counts only in code that it compiles after it was told to, so the file loads itself again. No line moves. */
function withRecorder(code: string, folder: string): string {
  const recorder = JSON.stringify(join(folder, 'recorder.js'));
  const reload = 'delete require.cache[__filename]; module.exports = require(__filename); return;';
  return `"use strict"; if (!require.cache[${recorder}]) { require(${recorder}); ${reload} } ${code}`;
}

/** By the path of a bundle's script within the package, or by that of a source file. */
function mergedCounts(folder: string): Map<string, Counts> {
  const merged = new Map<string, Counts>();
  for (const file of filesIn(folder, '.counts')) {
    for (const counts of JSON.parse(readFileSync(file, 'utf8')) as Counts[]) {
      const path = counts.code ? relative('.', counts.url) : counts.url.slice(counts.url.lastIndexOf('dist/'));
      const earlier = merged.get(path);
      merged.set(path, { ...counts, ...(earlier && mergeScriptCovs([earlier, counts])) });
    }
  }
  return merged;
}

function countLines(folder: string): LineCounts {
  const merged = mergedCounts(folder);
  const lines: LineCounts = new Map();
  for (const file of filesIn(COVERAGE_SCRIPTS, '.json')) {
    const script = JSON.parse(readFileSync(file, 'utf8')) as MappedScript;
    const code = ENTRY_POINTS.includes(script.path) ? withRecorder(script.code, folder) : script.code;
    addLineCounts(lines, { ...script, code }, merged.get(script.path)?.functions ?? []);
  }
  for (const [path, { code = '', functions }] of merged) {
    const map = INLINE_MAP.exec(code)?.[1];
    if (map === undefined) continue;
    const { mappings } = JSON.parse(Buffer.from(map, 'base64').toString()) as MappedScript;
    addLineCounts(lines, { path, code, sources: [path], mappings }, functions);
  }
  return lines;
}

function runSpecs(folder: string): number {
  execFileSync('scripts/setup', ['--quick', '--coverage'], { stdio: 'inherit' });
  copyFileSync('scripts/coverage/recorder.js', join(folder, 'recorder.js'));
  for (const file of ENTRY_POINTS) writeFileSync(file, withRecorder(readFileSync(file, 'utf8'), folder));
  const args = ['--config', 'scripts/coverage/jest.config.js', ...process.argv.slice(2), '--selectProjects', 'specs'];
  const env = { ...process.env, COVERAGE_COUNTS: folder };
  return spawnSync('node_modules/.bin/jest', args, { stdio: 'inherit', env }).status ?? 1;
}

process.chdir(packagePath());
const folder = mkdtempSync(join(tmpdir(), 'coverage-'));
// Some daemons run as another user.
chmodSync(folder, 0o1777);
// Ctrl-C then ends only jest, and the ordinary build is still put back.
process.on('SIGINT', () => undefined);
try {
  process.exitCode = runSpecs(folder);
  writeReport(countLines(folder));
} finally {
  rmSync(folder, { recursive: true });
  rmSync(COVERAGE_SCRIPTS, { recursive: true, force: true });
  execFileSync('scripts/setup', ['--quick'], { stdio: 'inherit' });
}
