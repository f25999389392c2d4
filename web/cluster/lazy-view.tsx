import { useEffect, useState } from 'preact/hooks';
import { Empty } from '../components/card';
import type { ViewProps } from '../components/view';

/** Only a page that shows the cluster fetches its code. */
export function LazyClusterPage(props: ViewProps) {
  const { clustered } = props.daemon.session;
  const [views, setViews] = useState<typeof import('./view') | 'failed'>();
  useEffect(() => {
    if (clustered) import('./view').then(setViews, () => setViews('failed'));
  }, [clustered]);
  if (!clustered) return <Empty>This daemon is not part of a cluster.</Empty>;
  if (views === 'failed') return <Empty>This view could not be loaded. Reload the page.</Empty>;
  return views ? <views.ClusterPage {...props} /> : null;
}
