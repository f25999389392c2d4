import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { DaemonSnapshot } from '../api/use-daemon';
import { useRecentUsage } from '../api/use-stats';
import { Empty } from '../components/card';
import { Icon } from '../components/icon';
import { useEverySecond } from '../components/time';
import { GroupCells, ProcessCells } from './row';
import { byGroup, rowsFor, type GroupRow, type ProcessRow, type SortOrder, type TableOptions } from './rows';

const ROW_HEIGHT = 50;
/** Drawn beyond each edge of the window, for fast scrolling and for the Tab key. */
const SPARE_ROWS = 15;

const COLUMNS: readonly (readonly [name: string, title: string, order?: SortOrder])[] = [
  ['name', 'Name', 'name'],
  ['state', 'State'],
  ['uptime', 'Uptime'],
  ['restarts', 'Restarts', 'restarts'],
  ['exit', 'Last exit'],
  ['cpu', 'CPU', 'cpu'],
  ['memory', 'Memory', 'memory'],
];

/** Only the rows near the window exist, so a thousand processes cost no more than fifty. */
function useVisibleRange(count: number) {
  const body = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  useLayoutEffect(() => {
    const measure = () => setTop(Math.floor(-(body.current?.getBoundingClientRect().top ?? 0) / ROW_HEIGHT));
    measure();
    addEventListener('scroll', measure);
    return () => removeEventListener('scroll', measure);
  }, [count]);
  const end = top + Math.ceil(innerHeight / ROW_HEIGHT) + SPARE_ROWS;
  return { body, first: Math.max(top - SPARE_ROWS, 0), end };
}

interface TableProps {
  readonly daemon: DaemonSnapshot;
  readonly selection: TableOptions;
  readonly onSelect: (change: Partial<TableOptions>) => void;
}

function Headings({ daemon, selection, onSelect }: TableProps) {
  return (
    <div role="row" class="row headings">
      {COLUMNS.map(([name, title, order]) => {
        const direction = order === 'name' ? 'ascending' : 'descending';
        return (
          <div
            key={name}
            role="columnheader"
            class={`cell-${name}`}
            aria-sort={order === selection.order ? direction : undefined}
          >
            {order ? (
              <button type="button" onClick={() => onSelect({ order })}>
                {title}
                <Icon name="down" />
              </button>
            ) : (
              title
            )}
          </div>
        );
      })}
      {!daemon.session.readonly && <div role="columnheader" class="cell-actions" aria-label="Actions" />}
    </div>
  );
}

export function ProcessTable(props: TableProps) {
  const { daemon, selection, onSelect } = props;
  const now = useEverySecond();
  const usage = useRecentUsage();
  const groups = useMemo(() => byGroup(daemon.processes), [daemon.processes]);
  const rows = useMemo(() => rowsFor(groups, selection, usage), [groups, selection, usage]);
  const { body, first, end } = useVisibleRange(rows.length);
  const toggle = (group: string) => {
    const collapsed = new Set(selection.collapsed);
    if (!collapsed.delete(group)) collapsed.add(group);
    onSelect({ collapsed });
  };
  // Preact skips an element that it has seen before, so scrolling draws only the rows that come into view.
  const drawn = useMemo((): JSX.Element[] => [], [rows, daemon, now]);
  const draw = (row: GroupRow | ProcessRow, index: number) =>
    (drawn[index] ??= (
      <div
        key={row.key}
        role="row"
        class={`row ${row.kind}`}
        aria-rowindex={index + 2}
        style={{ height: `${ROW_HEIGHT}px` }}
      >
        {row.kind === 'group' ? (
          <GroupCells daemon={daemon} row={row} usage={usage} onToggle={() => toggle(row.group)} />
        ) : (
          <ProcessCells daemon={daemon} row={row} usage={usage} />
        )}
      </div>
    ));

  return (
    <div class="card process-table">
      <div role="table" aria-label="Processes" aria-rowcount={rows.length + 1}>
        <Headings {...props} />
        <div
          role="rowgroup"
          ref={body}
          style={{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}
        >
          {rows.slice(first, end).map((row, index) => draw(row, first + index))}
        </div>
      </div>
      {rows.length === 0 && <Empty>{groups.size === 0 ? 'The config has no programs.' : 'No process matches.'}</Empty>}
    </div>
  );
}
