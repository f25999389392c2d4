import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';

const OPTIONS = ['cumulative', 'calls', 'callers'];
const ROWS = 40;

interface Row {
  own: number;
  cumulative: number;
  readonly callers: Set<string>;
}

function tally({ nodes }: Profiler.Profile): Map<string, Row> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const rows = new Map<string, Row>();
  const visit = (node: Profiler.ProfileNode | undefined, stack: readonly string[]): number => {
    if (!node) return 0;
    const name = node.callFrame.functionName || '(anonymous)';
    const row = rows.get(name) ?? { own: 0, cumulative: 0, callers: new Set(stack.slice(-1)) };
    rows.set(name, row);
    const own = node.hitCount ?? 0;
    const total = (node.children ?? []).reduce((sum, id) => sum + visit(byId.get(id), [...stack, name]), own);
    row.own += own;
    // A recursive call is already part of its caller's total.
    if (!stack.includes(name)) row.cumulative += total;
    for (const caller of stack.slice(-1)) row.callers.add(caller);
    return total;
  };
  visit(nodes[0], []);
  return rows;
}

/** Returns a function that ends the profile and gives its report. V8 samples, so `calls` sorts by own samples. */
export async function startProfile(list: string): Promise<() => Promise<string>> {
  const options = list.split(',').map((option) => option.trim().toLowerCase());
  const unknown = options.find((option) => !OPTIONS.includes(option));
  if (unknown !== undefined) throw new Error(`--profile_options takes ${OPTIONS.join(', ')}; not ${unknown}`);
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  return async () => {
    const { profile } = await session.post('Profiler.stop');
    const order = options.includes('calls') && !options.includes('cumulative') ? 'own' : 'cumulative';
    const rows = [...tally(profile)].sort(([, a], [, b]) => b[order] - a[order]).slice(0, ROWS);
    const lines = rows.map(([name, { own, cumulative, callers }]) => {
      const from = options.includes('callers') ? `  <- ${[...callers].join(', ')}` : '';
      return `${String(cumulative).padStart(10)} ${String(own).padStart(8)}  ${name}${from}`;
    });
    return ['cumulative      own  function (in samples of 1 ms)', ...lines].join('\n');
  };
}
