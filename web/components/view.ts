import type { FunctionComponent } from 'preact';
import type { DaemonSnapshot } from '../api/use-daemon';

export interface ViewProps {
  readonly daemon: DaemonSnapshot;
  /** What follows the view's own path in the address. */
  readonly args: readonly string[];
}

/** One page of the dashboard. */
export interface View {
  readonly path: string;
  readonly title: string;
  readonly Component: FunctionComponent<ViewProps>;
  /** The path of the tab that it belongs under, if it has none of its own. */
  readonly under?: string;
  /** Whether this daemon has anything for it to show. By default it has. */
  readonly isOffered?: (daemon: DaemonSnapshot) => boolean;
}
