import type { ComponentChildren } from 'preact';
import { formatBytes, formatPercent } from '../../rpc/contract/format';
import type { Process } from '../api/use-daemon';
import { SPARKLINE_SAMPLES, useHostStats } from '../api/use-stats';
import { StateBar } from '../components/process-state';
import { Sparkline } from '../components/sparkline';

function Tile(props: { label: string; value?: string; note?: string; children: ComponentChildren }) {
  return (
    <div class="card tile">
      <h2>{props.label}</h2>
      <p>
        <strong>{props.value ?? '–'}</strong> <span class="muted">{props.note}</span>
      </p>
      {props.children}
    </div>
  );
}

export function Summary({ processes }: { processes: readonly Process[] }) {
  const host = useHostStats(SPARKLINE_SAMPLES);
  const running = processes.filter(({ statename }) => statename === 'RUNNING').length;
  return (
    <div class="tiles">
      <Tile label="Running" value={running.toLocaleString()} note={`of ${processes.length.toLocaleString()}`}>
        <StateBar processes={processes} />
      </Tile>
      <Tile
        label="Host CPU"
        value={host && formatPercent(host.cpu_percent)}
        note={host && `of ${host.cores.length} cores`}
      >
        <Sparkline kind="cpu" values={host?.history.cpu_percent ?? []} ceiling={100} />
      </Tile>
      <Tile
        label="Host memory"
        value={host && formatBytes(host.memory.used)}
        note={host && `of ${formatBytes(host.memory.total)}`}
      >
        <Sparkline kind="memory" values={host?.history.memory_bytes ?? []} ceiling={host?.memory.total ?? 1} />
      </Tile>
    </div>
  );
}
