import { every, type Cancel } from './clock';
import { native } from './native';

/** The polling interval for a descriptor that epoll has no resources to watch, so that its output is still read. */
const FALLBACK_MILLISECONDS = 20;

const handlers = new Map<number, () => void>();
let poller = -1;

/**
 * Calls back for as long as the descriptor is ready, hung up or broken; now and then also when it is not.
 * One watch per descriptor, which must be cancelled before the descriptor is closed.
 */
export function watchDescriptor(fd: number, readiness: 'readable' | 'writable', onReady: () => void): Cancel {
  if (poller < 0) poller = native().createPoller((ready) => handlers.get(ready)?.());
  if (native().watch(poller, fd, readiness === 'writable' ? 1 : 0) < 0) return every(FALLBACK_MILLISECONDS, onReady);
  handlers.set(fd, onReady);
  return () => {
    if (handlers.get(fd) !== onReady) return;
    handlers.delete(fd);
    native().unwatch(poller, fd);
  };
}
