import { HISTORY_LENGTH } from '../../rpc/contract/constants';
import { formatBytes, formatDuration, formatPercent, formatRate } from '../../rpc/contract/format';
import type { HostQuantity } from '../../rpc/contract/schemas/statistics';
import { useHostStats } from '../api/use-stats';
import { Card, Empty, Facts } from '../components/card';
import { Chart } from '../components/chart';
import { Meter } from '../components/meter';

const NEARLY_FULL = 0.9;

const usedOf = ({ used, total }: { used: number; total: number }) => `${formatBytes(used)} of ${formatBytes(total)}`;

export function HostView() {
  const host = useHostStats(HISTORY_LENGTH);
  if (!host) return <Empty>Taking the first sample…</Empty>;
  const { times, history, memory, swap } = host;
  const line = (label: string, kind: 'cpu' | 'memory' | 'in' | 'out', quantity: HostQuantity) => ({
    label,
    kind,
    values: history[quantity],
  });
  const network = [line('In', 'in', 'received_rate'), line('Out', 'out', 'sent_rate')];
  const disks = [line('Read', 'in', 'read_rate'), line('Written', 'out', 'written_rate')];

  return (
    <>
      <div class="page-head">
        <h1>{host.hostname}</h1>
      </div>
      <Facts
        facts={[
          ['Uptime', formatDuration(host.uptime)],
          ['Load', host.load.map((load) => load.toFixed(2)).join(' · ')],
          ['Memory', usedOf(memory)],
          ['Swap', swap.total > 0 ? usedOf(swap) : 'None'],
        ]}
      />
      <div class="pairs">
        <Chart
          title="CPU"
          times={times}
          lines={[line('All cores', 'cpu', 'cpu_percent')]}
          format={formatPercent}
          ceiling={100}
        />
        <Chart
          title="Memory"
          times={times}
          lines={[line('Used', 'memory', 'memory_bytes')]}
          format={formatBytes}
          ceiling={memory.total}
        />
        <Chart title="Network" times={times} lines={network} format={formatRate} ceiling={4096} />
        <Chart title="Disks" times={times} lines={disks} format={formatRate} ceiling={4096} />
        <Card title="Cores">
          <ul class="meters cores">
            {host.cores.map((percent, index) => (
              <Meter
                key={index}
                kind="cpu"
                label={`Core ${index}`}
                share={percent / 100}
                text={formatPercent(percent)}
              />
            ))}
          </ul>
        </Card>
        <Card title="Filesystems">
          <ul class="meters">
            {host.filesystems.map(({ mount, used, available }) => {
              const share = used / (used + available);
              const text = `${formatBytes(used)} used, ${formatBytes(available)} free`;
              return (
                <Meter key={mount} kind={share > NEARLY_FULL ? 'bad' : 'in'} label={mount} share={share} text={text} />
              );
            })}
          </ul>
        </Card>
      </div>
    </>
  );
}
