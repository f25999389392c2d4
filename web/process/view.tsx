import { Fragment } from 'preact';
import { useState } from 'preact/hooks';
import { HISTORY_LENGTH } from '../../rpc/contract/constants';
import { formatBytes, formatPercent } from '../../rpc/contract/format';
import { RecentEvents } from '../activity/events';
import { useApi } from '../api/client';
import type { DaemonSnapshot, Process } from '../api/use-daemon';
import { usePoll } from '../api/use-poll';
import { STATS_MILLISECONDS } from '../api/use-stats';
import { commandsFor, hasOwnButton } from '../commands/commands';
import { processTarget } from '../commands/target';
import { Button } from '../components/button';
import { Empty, Facts } from '../components/card';
import { Chart } from '../components/chart';
import { Icon } from '../components/icon';
import { MenuButton } from '../components/menu';
import { StateBadge } from '../components/process-state';
import { useEverySecond } from '../components/time';
import type { ViewProps } from '../components/view';
import { LogPanel } from '../logs/panel';
import { shortDescription, sinceLastExit, uptimeOf } from '../processes/describe';
import { useLinkTo } from '../stores/router';
import { Settings } from './settings';

interface Props {
  readonly daemon: DaemonSnapshot;
  readonly process: Process;
}

function Heading({ daemon, process }: Props) {
  const linkTo = useLinkTo();
  const commands = commandsFor(useApi(), processTarget(process), daemon.processes);
  return (
    <div class="page-head">
      <a class="icon-button" href={linkTo()} aria-label="Back to all processes">
        <Icon name="back" />
      </a>
      <h1>{process.fullName}</h1>
      <StateBadge process={process} />
      <span class="muted">{shortDescription(process)}</span>
      {!daemon.session.readonly && (
        <div class="buttons">
          {commands.filter(hasOwnButton).map(({ label, icon, run }) => (
            <Button icon={icon} onClick={run}>
              {label}
            </Button>
          ))}
          <MenuButton label="More actions" items={commands.filter((command) => !hasOwnButton(command))}>
            More
          </MenuButton>
        </div>
      )}
    </div>
  );
}

function FactsAndCharts({ daemon, process }: Props) {
  useEverySecond();
  const params = { name: process.fullName, samples: HISTORY_LENGTH };
  const { data } = usePoll((call) => call('extended.getProcessStats', params), STATS_MILLISECONDS);
  const { times = [], processes: [usage] = [] } = data ?? {};
  const { cpu_percent: cpu = [], memory_bytes: memory = [] } = usage?.history ?? {};
  return (
    <>
      <Facts
        facts={[
          ['Uptime', uptimeOf(daemon, process)],
          ['Restarts', process.restarts],
          ['Processes in its tree', usage?.tree_size ?? '–'],
          ['Last exit', [process.last_exit || '–', ' ', <small>{sinceLastExit(daemon, process)}</small>]],
        ]}
      />
      <div class="pairs">
        <Chart
          title="CPU"
          times={times}
          lines={[{ label: 'Of one core', kind: 'cpu', values: cpu }]}
          format={formatPercent}
          ceiling={10}
        />
        <Chart
          title="Memory"
          times={times}
          lines={[{ label: 'Resident', kind: 'memory', values: memory }]}
          format={formatBytes}
          ceiling={2 ** 22}
        />
      </div>
    </>
  );
}

function ProcessLogs({ name }: { name: string }) {
  const [channel, setChannel] = useState<'stdout' | 'stderr'>('stdout');
  const heading = (
    <div class="segments" role="group" aria-label="Channel">
      {(['stdout', 'stderr'] as const).map((each) => (
        <button key={each} type="button" aria-pressed={each === channel} onClick={() => setChannel(each)}>
          {each}
        </button>
      ))}
    </div>
  );
  return <LogPanel log={{ name, channel }} heading={heading} />;
}

export function ProcessView({ daemon, args: [name = ''] }: ViewProps) {
  const linkTo = useLinkTo();
  const process = daemon.processes.find(({ fullName }) => fullName === name);
  if (!process) {
    return (
      <Empty>
        No process is named <strong>{name}</strong>. <a href={linkTo()}>See all processes</a>
      </Empty>
    );
  }
  return (
    <Fragment key={name}>
      <Heading daemon={daemon} process={process} />
      <FactsAndCharts daemon={daemon} process={process} />
      <div class="log-and-events">
        <ProcessLogs name={name} />
        <RecentEvents daemon={daemon} name={name} />
      </div>
      <Settings name={name} />
    </Fragment>
  );
}
