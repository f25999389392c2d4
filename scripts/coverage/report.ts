import { createCoverageMap, type FileCoverageData } from 'istanbul-lib-coverage';
import { createContext } from 'istanbul-lib-report';
import { create } from 'istanbul-reports';
import { readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { byText } from '../../lib/config/compare';
import type { LineCounts } from './lines';

const FOLDER = 'coverage';
/** web/ is left out, since it runs in a browser. */
const MEASURED = /^(cli|daemon|lib|rpc)\/.*\.ts$/;
/** Imports, comments and closing brackets. */
const NOT_A_STATEMENT = /^\s*(import .*|\} from .*|\/[/*].*|[\])};,]*)$/;

function fileCoverage(file: string, counts: ReadonlyMap<number, number>): FileCoverageData {
  const texts = readFileSync(file, 'utf8').split('\n');
  const lines = [...counts].filter(([line]) => !NOT_A_STATEMENT.test(texts[line - 1] ?? ''));
  const wholeLine = (line: number) => ({
    start: { line, column: 0 },
    end: { line, column: texts[line - 1]?.length ?? 0 },
  });
  const statementMap = Object.fromEntries(lines.map(([line]) => [line, wholeLine(line)]));
  return { path: resolve(file), statementMap, s: Object.fromEntries(lines), fnMap: {}, f: {}, branchMap: {}, b: {} };
}

/** Writes HTML and LCOV, and prints a line for each folder. */
export function writeReport(counts: LineCounts): void {
  const coverageMap = createCoverageMap();
  const folders = new Map<string, { covered: number; total: number }>();
  for (const [file, lines] of [...counts].filter(([each]) => MEASURED.test(each))) {
    coverageMap.addFileCoverage(fileCoverage(file, lines));
    const { covered, total } = coverageMap.fileCoverageFor(resolve(file)).toSummary().lines;
    for (const folder of [/^(lib\/(features\/)?)?[^/]+(?=\/)/.exec(file)?.[0] ?? '', 'total']) {
      const sum = folders.get(folder) ?? { covered: 0, total: 0 };
      folders.set(folder, { covered: sum.covered + covered, total: sum.total + total });
    }
  }
  rmSync(FOLDER, { recursive: true, force: true });
  const context = createContext({ dir: FOLDER, coverageMap });
  create('html-spa', { metricsToShow: ['lines'] }).execute(context);
  create('lcovonly').execute(context);
  for (const [folder, { covered, total }] of [...folders].sort(([a], [b]) => byText(a, b))) {
    console.log(`${folder.padEnd(28)}${((100 * covered) / total).toFixed(1).padStart(6)}% of ${total} lines`);
  }
  console.log(`Each line is shown in ${FOLDER}/index.html.`);
}
