import type { FunctionComponent } from 'preact';
import { ActivityView } from '../activity/view';
import type { Daemon } from '../api/use-daemon';
import { LazyClusterView } from '../cluster/lazy-view';
import { ExplorerView } from '../explorer/view';
import { HostView } from '../host/view';
import { ProcessView } from '../process/view';
import { ProcessesView } from '../processes/view';

export interface ViewProps {
  readonly daemon: Daemon;
  /** What follows the view's own path in the address. */
  readonly args: readonly string[];
}

export interface View {
  readonly path: string;
  readonly title: string;
  readonly Component: FunctionComponent<ViewProps>;
  /** The path of the tab that it belongs under, if it has none of its own. */
  readonly under?: string;
  /** It is never shown for another instance of the cluster. */
  readonly isOwn?: boolean;
  /** Whether this daemon has anything for it to show. By default it has. */
  readonly isOffered?: (daemon: Daemon) => boolean;
}

export const HOME: View = { path: '', title: 'Processes', Component: ProcessesView };

/** In the order of the tabs. */
export const VIEWS: readonly View[] = [
  HOME,
  { path: 'process', title: 'Process', Component: ProcessView, under: HOME.path },
  {
    path: 'cluster',
    title: 'Cluster',
    Component: LazyClusterView,
    isOwn: true,
    isOffered: ({ session }) => session.clustered,
  },
  { path: 'activity', title: 'Activity', Component: ActivityView },
  { path: 'host', title: 'Host', Component: HostView },
  { path: 'api', title: 'API', Component: ExplorerView, isOwn: true },
];
