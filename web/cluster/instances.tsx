import { useMemo } from 'preact/hooks';
import { formatPercent } from '../../rpc/contract/format';
import { ApiContext } from '../api/client';
import { useHostStats } from '../api/use-stats';
import { Meter } from '../components/meter';
import { linkTo } from '../stores/router';
import { Badge } from './badge';
import { instanceApi, instanceRoute, type ClusterProps, type InstanceOverview } from './overview';

/**
 * Each instance's meters cost a request every two seconds, so a larger cluster has them only on the instance's page.
 */
const MOST_SAMPLED_INSTANCES = 12;

function HostMeters() {
  const host = useHostStats(0);
  const meter = (label: string, kind: string, percent: number | undefined) => (
    <Meter
      label={label}
      kind={kind}
      share={(percent ?? 0) / 100}
      text={percent === undefined ? '–' : formatPercent(percent)}
    />
  );
  return (
    <>
      {meter('CPU', 'cpu', host?.cpu_percent)}
      {meter('Memory', 'memory', host && (100 * host.memory.used) / host.memory.total)}
    </>
  );
}

export function InstanceTags({ cluster, instance }: Pick<ClusterProps, 'cluster'> & { instance: InstanceOverview }) {
  return (
    <>
      {instance.identifier === cluster.master && <span class="tag master">Master</span>}
      {instance.identifier === cluster.self && <span class="tag">This one</span>}
      <Badge state={instance.statename} />
    </>
  );
}

function InstanceCard({ cluster, instance }: Pick<ClusterProps, 'cluster'> & { instance: InstanceOverview }) {
  const { identifier, nick_identifier: nick, statename, loading, process_failure } = instance;
  const api = useMemo(() => instanceApi(identifier), [identifier]);
  const isSampled = statename === 'RUNNING' && cluster.instances.length <= MOST_SAMPLED_INSTANCES;
  const running = cluster.applications
    .flatMap(({ processes }) => processes)
    .filter(({ copies }) => copies.some((copy) => copy.identifier === identifier));
  return (
    <section class="card instance" aria-label={nick}>
      <header class="card-head">
        <h2 class="clip">
          <a href={linkTo(...instanceRoute(nick))}>{nick}</a>
        </h2>
        <InstanceTags cluster={cluster} instance={instance} />
      </header>
      <ul class="meters">
        <Meter label="Expected load" kind={loading < 100 ? 'in' : 'bad'} share={loading / 100} text={`${loading}%`} />
        {isSampled && (
          <ApiContext.Provider value={api}>
            <HostMeters />
          </ApiContext.Provider>
        )}
      </ul>
      <footer>
        <span class="clip">{identifier}</span>
        {process_failure && <span class="trouble">A process has failed</span>}
        <span>{running.length} running</span>
      </footer>
    </section>
  );
}

export function Instances({ cluster }: ClusterProps) {
  return (
    <div class="instances">
      {cluster.instances.map((instance) => (
        <InstanceCard key={instance.identifier} cluster={cluster} instance={instance} />
      ))}
    </div>
  );
}
