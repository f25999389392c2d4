// npm run simulate: see "The simulation" in CONTRIBUTING.md.
import { randomInt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { bundleProduct } from './bundle';
import { EXPECTED_COUNTS } from './counts';
import { generate } from './generate';
import { formatHistory, type History } from './history';
import { MUTATIONS, type Mutation } from './mutations';
import { ProductCopies } from './product-copies';
import { run } from './run';
import { shrink } from './shrink';
import type { Violation } from './world';

/** The seeds from 1 to this take about a minute. */
const DEFAULT_RUNS = 1200;
/** With fewer runs, something rare may well not happen. */
const RUNS_THAT_COVER_ALL = 1000;

const { values: flags } = parseArgs({
  options: {
    seed: { type: 'string' },
    runs: { type: 'string' },
    replay: { type: 'string', multiple: true },
    trace: { type: 'boolean' },
    'keep-going': { type: 'boolean' },
    'no-reuse': { type: 'boolean' },
    mutations: { type: 'boolean' },
  },
});

function wholeNumber(flag: string, text: string): number {
  if (!/^[1-9]\d{0,9}$/.test(text)) throw new Error(`--${flag} takes a whole number from 1 up, not ${text}`);
  return Number(text);
}

const trace = flags.trace ? console.log : undefined;

const load = async (mutation?: Mutation) =>
  new ProductCopies(await bundleProduct(mutation), { reuse: !flags['no-reuse'] });

/** Without names and numbers, so that shrinking keeps to one fault. */
const kindOf = ({ invariant, detail }: Violation) =>
  invariant + detail.replace(/[({\n].*|\b([a-g]:)?[a-g]\d?\b|\d/gs, '');

const shrunk = (product: ProductCopies, seed: number, violation: Violation) =>
  shrink(generate(seed), async (smaller) => {
    const found = await run(product, smaller);
    return found !== undefined && kindOf(found) === kindOf(violation);
  });

/** Returns whether it passed. */
async function replay(product: ProductCopies, history: History): Promise<boolean> {
  Error.stackTraceLimit = 10;
  const violation = await run(product, history, { trace });
  console.log(violation ? `FAILED: ${violation.invariant}: ${violation.detail}` : 'Passed');
  return !violation;
}

async function replayFiles(files: readonly string[]): Promise<boolean> {
  const product = await load();
  let failures = 0;
  for (const file of files) {
    console.log(file);
    if (!(await replay(product, JSON.parse(readFileSync(file, 'utf8')) as History))) failures++;
  }
  return failures === 0;
}

async function explain(product: ProductCopies, seed: number, violation: Violation): Promise<void> {
  const history = await shrunk(product, seed, violation);
  console.log(`Seed ${seed} fails. Its history, shrunk:\n${formatHistory(history)}`);
  await replay(product, history);
  console.log(`To see each event: npm run simulate -- --seed ${seed} --trace`);
}

async function runSeeds(first: number, runs: number): Promise<boolean> {
  const product = await load();
  const counts = new Map(EXPECTED_COUNTS.map((what) => [what, 0]));
  const began = performance.now();
  let failures = 0;
  console.log(`Seeds ${first} to ${first + runs - 1}`);
  for (let seed = first; seed < first + runs; seed++) {
    const violation = await run(product, generate(seed), { counts, trace: runs > 1 ? trace : undefined });
    if (!violation) continue;
    failures++;
    if (flags['keep-going']) console.log(`Seed ${seed}: ${violation.invariant}: ${violation.detail}`);
    else return explain(product, seed, violation).then(() => false);
  }
  if (runs === 1 && trace) return replay(product, generate(first));

  const seconds = (performance.now() - began) / 1000;
  const unexercised = runs >= RUNS_THAT_COVER_ALL ? [...counts.keys()].filter((what) => counts.get(what) === 0) : [];
  for (const [what, count] of runs > 1 ? counts : []) console.log(`${String(count).padStart(9)} ${what}`);
  console.log(
    `${runs - failures} of ${runs} runs passed in ${seconds.toFixed(1)} s, ${(runs / seconds).toFixed(0)} a second`,
  );
  if (unexercised.length > 0) console.log(`FAILED: these never took effect: ${unexercised.join(', ')}`);
  return failures === 0 && unexercised.length === 0;
}

async function catchMutations(first: number, runs: number): Promise<boolean> {
  const intact = await load();
  let missed = 0;
  for (const mutation of MUTATIONS) {
    const product = await load(mutation);
    let outcome: string | undefined;
    for (let seed = first; seed < first + runs && !outcome; seed++) {
      const violation = await run(product, generate(seed));
      if (!violation || (await run(intact, generate(seed)))) continue;
      const history = await shrunk(product, seed, violation);
      outcome = `"${violation.invariant}" fails with seed ${seed}, in ${history.steps.length} steps`;
      trace?.(formatHistory(history));
    }
    console.log(`${mutation.name}: ${outcome ?? 'NOT CAUGHT'}`);
    if (!outcome) missed++;
  }
  return missed === 0;
}

async function main(): Promise<boolean> {
  if (flags.replay) return replayFiles(flags.replay);
  const isOneSeed = flags.seed !== undefined && flags.seed !== 'random';
  const first = flags.seed === 'random' ? randomInt(1, 2 ** 31) : wholeNumber('seed', flags.seed ?? '1');
  const runs = flags.runs ? wholeNumber('runs', flags.runs) : isOneSeed ? 1 : DEFAULT_RUNS;
  // Faults and aborts are everyday events here, and their stack traces would take much of the time.
  Error.stackTraceLimit = 0;
  return flags.mutations ? catchMutations(first, runs) : runSeeds(first, runs);
}

main().then(
  (hasPassed) => (process.exitCode = hasPassed ? 0 : 1),
  (error: unknown) => {
    console.error(error);
    process.exitCode = 2;
  },
);
