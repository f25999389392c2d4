import { useEffect } from 'preact/hooks';
import { Fault } from '../../rpc/contract/faults';
import { useDaemon, type DaemonSnapshot } from '../api/use-daemon';
import { IconButton } from '../components/button';
import { DialogHost } from '../components/dialog';
import { Icon } from '../components/icon';
import { MenuHost } from '../components/menu';
import { Toasts } from '../components/toasts';
import type { View } from '../components/view';
import { HOME } from '../instance/views';
import { linkTo, route } from '../stores/router';
import { theme, toggleTheme } from '../stores/theme';
import { VIEWS } from './views';

function Tabs({ daemon, current }: { daemon: DaemonSnapshot; current: View }) {
  const tabs = VIEWS.filter(({ under, isOffered }) => under === undefined && (isOffered?.(daemon) ?? true));
  return (
    <nav class="tabs" aria-label="Views">
      {tabs.map(({ path, title }) => (
        <a key={path} href={linkTo(path)} aria-current={path === (current.under ?? current.path) ? 'page' : undefined}>
          {title}
        </a>
      ))}
    </nav>
  );
}

function Outage({ error, daemon }: { error: Error; daemon: DaemonSnapshot | undefined }) {
  const isLeaving = error instanceof Fault && error.is('SHUTDOWN_STATE');
  const isBare = error instanceof Fault && error.is('UNKNOWN_METHOD');
  const cause = isBare ? 'The config has no [rpcinterface:supervisor] section.' : error.message;
  return (
    <div class={`outage ${isLeaving ? 'busy' : 'bad'}`} role="alert">
      <Icon name="alert" />
      <strong>{isLeaving ? 'The daemon is restarting or shutting down.' : 'Connection lost.'}</strong>
      <span>
        {!isLeaving && cause}{' '}
        {daemon && `This is how things stood at ${new Date(daemon.loadedAt).toLocaleTimeString()}.`} Trying again…
      </span>
    </div>
  );
}

export function App() {
  const { data: daemon, error, isStreaming } = useDaemon();
  const [path, ...args] = route.use();
  const isDark = theme.use() === 'dark';
  const view = VIEWS.find((each) => each.path === path) ?? HOME;
  const session = daemon?.session;
  const title = [error ? 'Offline' : (args[0] ?? view.title), session?.hostname, 'Supervisor']
    .filter(Boolean)
    .join(' · ');
  useEffect(() => void (document.title = title), [title]);
  const [tone, connection] = error
    ? ['bad', 'Offline']
    : isStreaming
      ? ['good', 'Live']
      : ['busy', daemon ? 'Polling' : 'Connecting'];

  return (
    <>
      <header class="masthead">
        <div class="masthead-inner">
          <a class="brand" href={linkTo()} title={session && `supervisord-ts ${session.version}, pid ${session.pid}`}>
            <img src="assets/icon.svg" alt="" width="26" height="26" />
            <strong>{session?.identifier ?? 'supervisor'}</strong>
            <span class="muted clip">{session?.hostname}</span>
          </a>
          {daemon && <Tabs daemon={daemon} current={view} />}
          <div class="masthead-end">
            {session?.readonly && <span class="tag">Read-only</span>}
            <span class={`connection ${tone}`} role="status">
              {connection}
            </span>
            <IconButton
              icon={isDark ? 'sun' : 'moon'}
              label={`Use the ${isDark ? 'light' : 'dark'} theme`}
              onClick={toggleTheme}
            />
          </div>
        </div>
        {error && <Outage error={error} daemon={daemon} />}
      </header>
      <main class={error ? 'stale' : ''}>{daemon && <view.Component daemon={daemon} args={args} />}</main>
      <MenuHost />
      <DialogHost />
      <Toasts />
    </>
  );
}
