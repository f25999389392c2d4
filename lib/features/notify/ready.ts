// ready_check=notify
import type { Cancel, Clock } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import { waitFor } from '../support/abortable';
import type { NotifyChannel } from './channel';

/** Rejects if the process does not say in time that it is ready. */
export async function awaitReady(
  process: ManagedProcess,
  channel: NotifyChannel,
  { clock, timeout, cancelled }: { clock: Clock; timeout: number; cancelled: AbortSignal },
): Promise<void> {
  process.statusNote = 'waiting for ready_check';
  channel.showStatus();
  cancelled.addEventListener('abort', () => (process.statusNote = ''));
  const began = clock.now();
  let deadline = began + Math.max(timeout, channel.report.longestExtension ?? 0) * 1000;
  const hasAnswered = () => channel.report.isReady ?? channel.report.isTriggered;

  while (!hasAnswered() && clock.now() < deadline) {
    await waitFor(cancelled, (done): Cancel => {
      const cancelTimer = clock.at(deadline, () => {
        channel.catchUp();
        done();
      });
      const unlisten = channel.listen(({ extension = 0 }) => {
        if (extension > 0) deadline = Math.max(deadline, clock.now() + extension * 1000);
        if (hasAnswered()) done();
      });
      return () => {
        cancelTimer();
        unlisten();
      };
    });
  }

  const { isReady, isTriggered, status } = channel.report;
  if (isReady) return;
  const seconds = Number(((deadline - began) / 1000).toFixed(3));
  const failure = isTriggered ? 'failed: it sent WATCHDOG=trigger' : `did not pass within ${seconds} s: no READY=1`;
  throw new Error(`ready_check ${failure}${status ? ` (${status})` : ''}`);
}
