import { ActivityView } from '../activity/view';
import type { View } from '../components/view';
import { HostView } from '../host/view';
import { ProcessView } from '../process/view';
import { ProcessesView } from '../processes/view';

export const HOME: View = { path: '', title: 'Processes', Component: ProcessesView };

/** The views of one daemon, which may be any instance of a cluster. */
export const INSTANCE_VIEWS: readonly View[] = [
  HOME,
  { path: 'process', title: 'Process', Component: ProcessView, under: HOME.path },
  { path: 'activity', title: 'Activity', Component: ActivityView },
  { path: 'host', title: 'Host', Component: HostView },
];
