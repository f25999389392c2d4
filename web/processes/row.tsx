import { formatBytes, formatPercent } from '../../rpc/contract/format';
import type { ProcessUsage } from '../../rpc/contract/schemas/statistics';
import { useApi } from '../api/client';
import type { DaemonSnapshot } from '../api/use-daemon';
import { commandsFor, hasOwnButton } from '../commands/commands';
import { groupTarget, processTarget, type Target } from '../commands/target';
import { IconButton } from '../components/button';
import { Icon } from '../components/icon';
import { MenuButton } from '../components/menu';
import { StateBadge, StateBar } from '../components/process-state';
import { Sparkline } from '../components/sparkline';
import { useLinkTo } from '../stores/router';
import { shortDescription, sinceLastExit, uptimeOf } from './describe';
import type { GroupRow, ProcessRow, UsageByName } from './rows';

interface RowProps<Row> {
  readonly daemon: DaemonSnapshot;
  readonly row: Row;
  readonly usage: UsageByName;
}

function Actions({ daemon, target }: { daemon: DaemonSnapshot; target: Target }) {
  const api = useApi();
  if (daemon.session.readonly) return null;
  const commands = commandsFor(api, target, daemon.processes);
  // Keyed by position, so that the focus stays when Start turns into Stop.
  const quick = commands
    .filter(hasOwnButton)
    .map(({ label, icon, run }, index, all) => (
      <IconButton key={all.length - index} icon={icon} label={`${label} ${target.label}`} onClick={run} />
    ));
  return (
    <div role="cell" class="cell-actions">
      <span class="quick">{quick}</span>
      <MenuButton label={`Actions for ${target.label}`} items={commands} />
    </div>
  );
}

/** The sum over some processes. */
function UsageCells({ usages }: { usages: readonly (ProcessUsage | undefined)[] }) {
  const known = usages.filter((usage) => usage !== undefined);
  const isUp = known.some(({ tree_size }) => tree_size > 0);
  const cell = (kind: 'cpu' | 'memory', quantity: keyof ProcessUsage['history'], format: (value: number) => string) => {
    const length = Math.max(0, ...known.map(({ history }) => history[quantity].length));
    const sumAt = (index: number) => known.reduce((sum, { history }) => sum + (history[quantity].at(index) ?? 0), 0);
    const values = Array.from({ length }, (_, index) => sumAt(index - length));
    return (
      <div role="cell" class={`cell-${kind}`}>
        <span class={isUp ? '' : 'muted'}>{isUp ? format(sumAt(-1)) : '–'}</span>
        {(isUp || values.some(Boolean)) && (
          <Sparkline kind={kind} values={values} ceiling={kind === 'cpu' ? 10 : 2 ** 24} />
        )}
      </div>
    );
  };
  return (
    <>
      {cell('cpu', 'cpu_percent', formatPercent)}
      {cell('memory', 'memory_bytes', formatBytes)}
    </>
  );
}

function Restarts({ count }: { count: number }) {
  return (
    <div role="cell" class={`cell-restarts ${count === 0 ? 'muted' : ''}`}>
      {count}
    </div>
  );
}

export function ProcessCells({ daemon, row: { process, isNested }, usage }: RowProps<ProcessRow>) {
  const linkTo = useLinkTo();
  const statusNote = shortDescription(process);
  return (
    <>
      <div role="cell" class={`cell-name ${isNested ? 'nested' : ''}`}>
        <a class="clip" href={linkTo('process', process.fullName)}>
          <bdi>{isNested ? process.name : process.fullName}</bdi>
        </a>
        <small class="clip" title={statusNote}>
          {statusNote}
        </small>
      </div>
      <div role="cell" class="cell-state">
        <StateBadge process={process} />
      </div>
      <div role="cell" class={`cell-uptime ${process.pid === 0 ? 'muted' : ''}`}>
        {uptimeOf(daemon, process)}
      </div>
      <Restarts count={process.restarts} />
      <div role="cell" class="cell-exit">
        <span class={`clip ${process.last_exit ? '' : 'muted'}`} title={process.last_exit}>
          {process.last_exit || '–'}
        </span>
        <small>{sinceLastExit(daemon, process)}</small>
      </div>
      <UsageCells usages={[usage?.get(process.fullName)]} />
      <Actions daemon={daemon} target={processTarget(process)} />
    </>
  );
}

export function GroupCells({ daemon, row, usage, onToggle }: RowProps<GroupRow> & { onToggle: () => void }) {
  const { group, processes, isCollapsed } = row;
  const running = processes.filter(({ statename }) => statename === 'RUNNING').length;
  return (
    <>
      <div role="cell" class="cell-name">
        <button type="button" class="disclosure" aria-expanded={!isCollapsed} onClick={onToggle}>
          <span class="clip">{group}</span>
          <Icon name="down" />
        </button>
        <small>
          {running} of {processes.length} running
        </small>
      </div>
      <div role="cell" class="cell-state">
        <StateBar processes={processes} />
      </div>
      <div role="cell" class="cell-uptime" />
      <Restarts count={processes.reduce((sum, { restarts }) => sum + restarts, 0)} />
      <div role="cell" class="cell-exit" />
      <UsageCells usages={processes.map(({ fullName }) => usage?.get(fullName))} />
      <Actions daemon={daemon} target={groupTarget(group, processes)} />
    </>
  );
}
