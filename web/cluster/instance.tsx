// The dashboard's own views, pointed at any instance.
import { useMemo } from 'preact/hooks';
import { ApiContext } from '../api/client';
import { loadDaemon } from '../api/use-daemon';
import { usePoll } from '../api/use-poll';
import { explainFault } from '../commands/run-batch';
import { Empty } from '../components/card';
import { Icon } from '../components/icon';
import { HOME, INSTANCE_VIEWS } from '../instance/views';
import { BaseContext, linkTo } from '../stores/router';
import { InstanceTags } from './instances';
import { instanceApi, instanceRoute, type ClusterProps, type InstanceOverview } from './overview';
import { SectionTabs } from './section-tabs';

const POLL_MILLISECONDS = 1500;

function InstanceTabs({ readonly, route: [path, ...args] }: { readonly: boolean; route: readonly string[] }) {
  const { data, error } = usePoll(loadDaemon, POLL_MILLISECONDS);
  // The other instance sees our daemon's rights, and not the user's.
  const daemon = useMemo(() => data && { ...data, session: { ...data.session, readonly } }, [data, readonly]);
  const view = INSTANCE_VIEWS.find((each) => each.path === path) ?? HOME;
  const tabs = INSTANCE_VIEWS.filter(({ under }) => under === undefined);
  return (
    <>
      <SectionTabs label="Views of the instance" sections={tabs} current={view.under ?? view.path} />
      {error && (
        <div class="card outage bad" role="alert">
          <Icon name="alert" />
          <strong>This instance does not answer.</strong> {explainFault(error.message)}
        </div>
      )}
      {daemon && !error && <view.Component daemon={daemon} args={args} />}
    </>
  );
}

function InstancePage({
  cluster,
  readonly,
  instance,
  route,
}: ClusterProps & { instance: InstanceOverview; route: string[] }) {
  const { identifier, nick_identifier: nick } = instance;
  const api = useMemo(() => instanceApi(identifier), [identifier]);
  return (
    <>
      <div class="page-head">
        <a class="icon-button" href={linkTo('cluster')} aria-label="Back to all instances">
          <Icon name="back" />
        </a>
        <h1>{nick}</h1>
        <InstanceTags cluster={cluster} instance={instance} />
        <span class="muted">{identifier}</span>
      </div>
      <ApiContext.Provider value={api}>
        <BaseContext.Provider value={instanceRoute(nick)}>
          <InstanceTabs readonly={readonly} route={route} />
        </BaseContext.Provider>
      </ApiContext.Provider>
    </>
  );
}

export function NamedInstance({ args: [nick, ...route], ...props }: ClusterProps & { args: readonly string[] }) {
  const instance = props.cluster.instances.find(({ nick_identifier }) => nick_identifier === nick);
  if (instance) return <InstancePage key={nick} {...props} instance={instance} route={route} />;
  return (
    <Empty>
      No instance is named <strong>{nick}</strong>. <a href={linkTo('cluster')}>See all instances</a>
    </Empty>
  );
}
