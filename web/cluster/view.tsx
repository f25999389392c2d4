import type { ClusterOverview } from '../../rpc/contract/schemas/cluster';
import { usePoll } from '../api/use-poll';
import { Facts } from '../components/card';
import { Icon } from '../components/icon';
import { MenuButton } from '../components/menu';
import type { ViewProps } from '../components/view';
import { BaseContext } from '../stores/router';
import { Applications } from './applications';
import { Badge } from './badge';
import { clusterCommands } from './commands';
import { Conflicts } from './conflicts';
import { NamedInstance } from './instance';
import { Instances } from './instances';
import { nickOf, type ClusterProps } from './overview';
import { SectionTabs } from './section-tabs';

const POLL_MILLISECONDS = 1000;

const SECTIONS = [
  {
    path: '',
    name: 'Instances',
    Component: Instances,
    troubled: ({ instances }: ClusterOverview) => instances.filter(({ statename }) => statename !== 'RUNNING'),
  },
  {
    path: 'applications',
    name: 'Applications',
    Component: Applications,
    troubled: ({ applications }: ClusterOverview) =>
      applications.filter((each) => each.major_failure || each.minor_failure),
  },
  {
    path: 'conflicts',
    name: 'Conflicts',
    Component: Conflicts,
    troubled: ({ conflicts }: ClusterOverview) => conflicts,
  },
] as const;

function Heading({ cluster, readonly }: ClusterProps) {
  const { state, master, instances, applications, auto_fence } = cluster;
  const running = (items: readonly { statename: string }[]) =>
    `${items.filter(({ statename }) => statename === 'RUNNING').length} of ${items.length} running`;
  return (
    <>
      <div class="page-head">
        <h1>Cluster</h1>
        <Badge state={state} />
        {!readonly && (
          <div class="buttons">
            <MenuButton label="Actions for the cluster" items={clusterCommands(cluster)}>
              Whole cluster
            </MenuButton>
          </div>
        )}
      </div>
      {state === 'OFF' && (
        <div class="card outage bad" role="alert">
          <Icon name="alert" />
          <strong>This instance is out of touch with etcd.</strong> What follows is the last that it heard.
        </div>
      )}
      <Facts
        facts={[
          ['Master', master ? nickOf(cluster, master) : 'None'],
          ['Instances', running(instances)],
          ['Applications', running(applications)],
          ['Fencing', auto_fence ? 'On' : 'Off'],
        ]}
      />
    </>
  );
}

export function ClusterPage({ daemon: { session }, args: [path, ...args] }: ViewProps) {
  const { data: cluster } = usePoll((call) => call('extended.getClusterOverview', {}), POLL_MILLISECONDS);
  if (!cluster) return null;
  const props = { cluster, readonly: session.readonly };
  if (path === 'instance') return <NamedInstance {...props} args={args} />;
  const section = SECTIONS.find((each) => each.path === path) ?? SECTIONS[0];
  const tabs = SECTIONS.map((each) => {
    const count = each.troubled(cluster).length;
    return { path: each.path, title: [each.name, count > 0 && <span class="tag trouble">{count}</span>] };
  });
  return (
    <BaseContext.Provider value={['cluster']}>
      <Heading {...props} />
      <SectionTabs label="Views of the cluster" sections={tabs} current={section.path} />
      <section.Component {...props} />
    </BaseContext.Provider>
  );
}
