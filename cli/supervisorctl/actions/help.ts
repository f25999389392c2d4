import { findAction, type Action, type Controller } from '../action';

function columns(rows: [string, string][]): string[] {
  const widest = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(widest)}  ${right}`);
}

function describe({ name, usage, summary, help = [], flags = {} }: Action): string[] {
  const flagRows = Object.entries(flags).map(([long, flag]): [string, string] => [
    [flag.short && `-${flag.short},`, `--${long}`, flag.value].filter(Boolean).join(' '),
    flag.help,
  ]);
  const synopsis = [name, flagRows.length > 0 && '[options]', usage].filter(Boolean).join(' ');
  return [synopsis, ...[`${summary}.`, ...help].map((line) => `  ${line}`), ...columns(flagRows)];
}

export function help(ctl: Controller, args: string[]): void {
  if (args.length > 0) {
    const topic = args.join(' ');
    const action = findAction(ctl, topic);
    return ctl.print(action ? describe(action).join('\n') : `*** No help on ${topic}`);
  }
  for (const { name, actions } of ctl.actionSets) {
    if (actions.length === 0) continue;
    const heading = `${name} commands (type help <topic>):`;
    const rows = columns(actions.map((action) => [action.name, action.summary]));
    ctl.print(['', heading, '='.repeat(heading.length), ...rows, ''].join('\n'));
  }
}
