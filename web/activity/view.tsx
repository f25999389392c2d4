import type { ViewProps } from '../components/view';
import { LogPanel } from '../logs/panel';
import { RecentEvents } from './events';

export function ActivityView({ daemon }: ViewProps) {
  return (
    <div class="log-and-events tall">
      <h1 class="unseen">Activity</h1>
      <LogPanel log={{ name: '', channel: 'main' }} heading={<h2>Activity log</h2>} />
      <RecentEvents daemon={daemon} />
    </div>
  );
}
