import { hostTotals } from '../../../lib/features/stats/host';
import { formatBytes, formatDuration, formatPercent, formatRate } from '../../../rpc/contract/format';
import { fullName } from '../../../rpc/contract/process-names';
import type { ProcessDetails } from '../../../rpc/contract/schemas/extended';
import type { HostStats, ProcessUsage } from '../../../rpc/contract/schemas/statistics';
import type { Controller } from '../action';
import { pad, width } from '../columns';
import { STATE_COLOURS } from './status';

export type TopRow = ProcessDetails & Pick<ProcessUsage, 'cpu_percent' | 'memory_bytes'>;

export interface TopSnapshot {
  readonly host: HostStats;
  readonly rows: readonly TopRow[];
}

/** Largest first. The daemon's order, by name, settles ties. */
export const SORT_KEYS = new Map<string, (row: TopRow) => number>([
  ['cpu', (row) => row.cpu_percent],
  ['memory', (row) => row.memory_bytes],
  ['restarts', (row) => row.restarts],
  ['name', () => 0],
]);

const METER_WIDTH = 20;

const whileUp = (text: (row: TopRow) => string) => (row: TopRow) => (row.pid === 0 ? '-' : text(row));

const NUMBER_COLUMNS: readonly (readonly [title: string, columns: number, text: (row: TopRow) => string])[] = [
  ['PID', 8, whileUp((row) => String(row.pid))],
  ['CPU', 8, whileUp((row) => formatPercent(row.cpu_percent))],
  ['MEMORY', 10, whileUp((row) => formatBytes(row.memory_bytes))],
  ['UPTIME', 9, whileUp((row) => formatDuration(row.now - row.start))],
  ['RESTARTS', 10, (row) => String(row.restarts)],
];

function meter(label: string, share: number, text: string): string {
  return `${pad(label, 7)}[${pad('|'.repeat(Math.round((share || 0) * METER_WIDTH)), METER_WIDTH)}] ${text}`;
}

function summary({ host, rows }: TopSnapshot): string[] {
  const { hostname, uptime, load, cpu_percent, cores, memory } = host;
  const { received_rate, sent_rate, read_rate, written_rate } = hostTotals(host);
  const running = rows.filter(({ statename }) => statename === 'RUNNING').length;
  const loads = load.map((each) => each.toFixed(2)).join(' ');
  return [
    `${hostname}  up ${formatDuration(uptime)}  load ${loads}  ${running} of ${rows.length} running`,
    meter('CPU', cpu_percent / 100, `${formatPercent(cpu_percent)} of ${cores.length} cores`),
    meter('Memory', memory.used / memory.total, `${formatBytes(memory.used)} of ${formatBytes(memory.total)}`),
    `Net    ${formatRate(received_rate)} in, ${formatRate(sent_rate)} out` +
      `    Disk  ${formatRate(read_rate)} read, ${formatRate(written_rate)} written`,
    '',
  ];
}

export function screenLines(ctl: Pick<Controller, 'paint'>, snapshot: TopSnapshot, order: string): string[] {
  const rank = SORT_KEYS.get(order) ?? (() => 0);
  const rows = snapshot.rows.toSorted((a, b) => rank(b) - rank(a));
  const nameColumns = rows.reduce((widest, row) => Math.max(widest, width(fullName(row))), 4) + 2;
  const titles = NUMBER_COLUMNS.map(([title, columns]) => title.padStart(columns)).join('');
  const line = (row: TopRow) =>
    pad(fullName(row), nameColumns) +
    ctl.paint(STATE_COLOURS[row.statename], pad(row.statename, 8)) +
    NUMBER_COLUMNS.map(([, columns, text]) => text(row).padStart(columns)).join('') +
    `  ${row.last_exit}`.trimEnd();
  const heading = ctl.paint('dim', `${pad('NAME', nameColumns)}${pad('STATE', 8)}${titles}  LAST EXIT`);
  return [...summary(snapshot), heading, ...rows.map(line)];
}
