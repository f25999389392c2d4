import type { Cancel } from './clock';
import { checked } from './errors';
import { native } from './native';

const handlers = new Map<number, () => void>();
let poller: number | undefined;

/**
 * Calls back for as long as the descriptor is ready, hung up or broken; now and then also when it is not.
 * One watch per descriptor, which must be cancelled before the descriptor is closed.
 */
export function watchDescriptor(fd: number, readiness: 'readable' | 'writable', onReady: () => void): Cancel {
  const set = (poller ??= checked(
    native().createPoller((ready) => handlers.get(ready)?.()),
    'epoll_create',
  ));
  checked(native().watch(set, fd, readiness === 'writable' ? 1 : 0), 'epoll_ctl');
  handlers.set(fd, onReady);
  return () => {
    if (handlers.get(fd) !== onReady) return;
    handlers.delete(fd);
    native().unwatch(set, fd);
  };
}
