import { useEffect, useState } from 'preact/hooks';
import { fullName } from '../../rpc/contract/process-names';
import type { ProcessDetails, SessionInfo } from '../../rpc/contract/schemas/extended';
import { urlOf } from './client';
import { usePoll, type Call } from './use-poll';

const RECONNECT_MILLISECONDS = 2000;
const EVENTS = 'events?events=PROCESS_STATE,PROCESS_GROUP,SUPERVISOR_STATE_CHANGE';

export interface Process extends ProcessDetails {
  readonly fullName: string;
}

export interface DaemonSnapshot {
  readonly session: SessionInfo;
  readonly processes: readonly Process[];
  /** By the browser's clock, which may differ from the daemon's. */
  readonly loadedAt: number;
}

export async function loadDaemon(call: Call): Promise<DaemonSnapshot> {
  const [session, details] = await Promise.all([
    call('extended.getSession', {}),
    call('extended.getProcessDetails', {}),
  ]);
  return {
    session,
    processes: details.map((each) => ({ ...each, fullName: fullName(each) })),
    loadedAt: Date.now(),
  };
}

/** Keeps a WebSocket open until the returned function is called. */
function followEvents(onEvent: () => void, onConnection: (isOpen: boolean) => void): () => void {
  let socket: WebSocket;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const connect = () => {
    socket = new WebSocket(urlOf(EVENTS).replace(/^http/, 'ws'));
    socket.onmessage = onEvent;
    socket.onopen = () => onConnection(true);
    socket.onclose = () => {
      onConnection(false);
      timer = setTimeout(connect, RECONNECT_MILLISECONDS);
    };
  };
  connect();
  return () => {
    clearTimeout(timer);
    socket.onclose = null;
    socket.close();
  };
}

/** Events say when to look again. Polling catches what has no event, and stands in if a proxy passes no WebSockets. */
export function useDaemon() {
  const [isStreaming, setStreaming] = useState(false);
  const polled = usePoll(loadDaemon, isStreaming ? 5000 : 1500);
  useEffect(() => followEvents(polled.refresh, setStreaming), [polled.refresh]);
  return { ...polled, isStreaming };
}

/** The daemon's time, in seconds. */
export const daemonTime = ({ loadedAt }: DaemonSnapshot, { now }: Process): number =>
  now + (Date.now() - loadedAt) / 1000;
