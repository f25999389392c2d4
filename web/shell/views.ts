import { LazyClusterPage } from '../cluster/lazy-view';
import type { View } from '../components/view';
import { ExplorerView } from '../explorer/view';
import { HOME, INSTANCE_VIEWS } from '../instance/views';

/** In the order of the tabs. */
export const VIEWS: readonly View[] = [
  HOME,
  { path: 'cluster', title: 'Cluster', Component: LazyClusterPage, isOffered: ({ session }) => session.clustered },
  ...INSTANCE_VIEWS.filter((view) => view !== HOME),
  { path: 'api', title: 'API', Component: ExplorerView },
];
