import { callMethod } from '../../../rpc/client/typed-calls';
import { STARTING_STRATEGIES } from '../../../rpc/contract/cluster-constants';
import { Fault } from '../../../rpc/contract/faults';
import type { ArgumentsOf, MethodName, ResultOf } from '../../../rpc/contract/methods';
import type { Controller } from '../action';
import { ActionError, EXIT, forEachName, UsageError } from '../failures';

export type Cell = string | number | boolean | readonly string[] | undefined;
export type Columns<Row> = Readonly<Record<string, (row: Row) => Cell>>;

/** Calls a method. A fault is worded as Supvisors does, after `subject`, the name of what it concerns. */
export async function callCluster<Name extends MethodName>(
  ctl: Controller,
  subject: string,
  method: Name,
  ...args: ArgumentsOf<Name>
): Promise<ResultOf<Name>> {
  try {
    return await callMethod(ctl.client, method, ...args);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    if (!error.is('UNKNOWN_METHOD')) throw new ActionError(`${subject && `${subject}: `}ERROR (${error.message})`);
    throw new ActionError(`ERROR (${ctl.client.url} has no [rpcinterface:supvisors])`, EXIT.unimplemented);
  }
}

/** Passes the user's own words as the arguments: the daemon converts them, and refuses wrong or surplus ones. */
export function callWithWords<Name extends MethodName>(ctl: Controller, method: Name, words: readonly string[]) {
  return callCluster(ctl, '', method, ...(words as ArgumentsOf<Name>));
}

/** Booleans are spelled as Python does, since scripts look for that. */
export function formatCell(cell: Cell): string {
  if (typeof cell === 'boolean') return cell ? 'True' : 'False';
  return typeof cell === 'object' ? cell.join(',') : String(cell ?? '');
}

export function printTable<Row>(ctl: Controller, columns: Columns<Row>, rows: readonly Row[]): void {
  if (rows.length === 0) return;
  const lines = [
    Object.keys(columns),
    ...rows.map((row) => Object.values(columns).map((cell) => formatCell(cell(row)))),
  ];
  const widths = Object.keys(columns).map((_, at) =>
    lines.reduce((most, line) => Math.max(most, line[at]?.length ?? 0), 0),
  );
  for (const line of lines)
    ctl.print(
      line
        .map((text, at) => text.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    );
}

export const meansAll = (names: readonly string[]): boolean => names.length === 0 || names.includes('all');

/** What `rowsFor` gives for each name, as one list. A name that fails is reported and left out. */
export async function collectRows<Row>(
  ctl: Controller,
  names: string[],
  rowsFor: (name: string) => Promise<Row[]>,
): Promise<Row[]> {
  const rows: Row[] = [];
  await forEachName(ctl, names, async (name) => {
    rows.push(...(await rowsFor(name)));
  });
  return rows;
}

export function requireArguments(args: readonly string[], count: number): void {
  if (args.length < count) throw new UsageError('ERROR: too few arguments');
}

export function withStrategy(args: readonly string[], count = 1): [strategy: string, ...rest: string[]] {
  requireArguments(args, count);
  const strategy = STARTING_STRATEGIES.find((each) => each === args[0]?.toUpperCase());
  if (!strategy) throw new UsageError(`ERROR: unknown strategy ${args[0] ?? ''}`);
  return [strategy, ...args.slice(1)];
}
