import { useEffect } from 'preact/hooks';
import { fullName } from '../../rpc/contract/process-names';
import type { DaemonSnapshot } from '../api/use-daemon';
import { usePoll } from '../api/use-poll';
import { Card, Empty } from '../components/card';
import { stateLabel, TONES } from '../components/process-state';
import { Time } from '../components/time';
import { useLinkTo } from '../stores/router';

/** The latest changes of state of the named process, or else of all. */
export function RecentEvents({ daemon, name = '' }: { daemon: DaemonSnapshot; name?: string }) {
  const linkTo = useLinkTo();
  const { data: entries, refresh } = usePoll((call) => call('extended.getRecentEvents', { name }), 60_000);
  // `daemon` is replaced at each event, which is when this list changes too.
  useEffect(refresh, [daemon]);
  return (
    <Card title="Recent events">
      <ol class="events" tabIndex={0}>
        {entries?.map((entry) => (
          <li class={TONES[entry.state]}>
            <span class="clip">
              {name === '' && <a href={linkTo('process', fullName(entry))}>{fullName(entry)}</a>}{' '}
              {name === '' ? entry.state.toLowerCase() : <strong>{stateLabel(entry.state)}</strong>}
            </span>
            <Time seconds={entry.time} />
            <small>{entry.detail}</small>
          </li>
        ))}
      </ol>
      {entries?.length === 0 && <Empty>No change of state has been seen.</Empty>}
    </Card>
  );
}
