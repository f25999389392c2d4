// Tells systemd how far we are: the protocol of sd_notify(3).
import { closeSync } from 'node:fs';
import type { Logger } from '../lib/logs/logger';
import { WOULD_BLOCK, writeSome } from '../lib/os/descriptors';
import { checked, errorMessage } from '../lib/os/errors';
import { watchDescriptor } from '../lib/os/poller';
import { connectDatagrams } from '../lib/os/sockets';
import type { Stage } from './service';

const MESSAGES: Record<Stage, () => string> = {
  // Without nodaemon, we are not the process that systemd started.
  ready: () => `READY=1\nMAINPID=${process.pid}`,
  reloading: () => `RELOADING=1\nMONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`,
  stopping: () => 'STOPPING=1',
};

function writable(fd: number): Promise<void> {
  return new Promise((resolve) => {
    const unwatch = watchDescriptor(fd, 'writable', () => {
      unwatch();
      resolve();
    });
  });
}

async function send(address: string, message: Buffer): Promise<void> {
  const fd = checked(connectDatagrams(address), 'connect');
  try {
    let result: number;
    while ((result = writeSome(fd, message)) === WOULD_BLOCK) await writable(fd);
    checked(result, 'write');
  } finally {
    closeSync(fd);
  }
}

export function systemdNotifier(address: string, log: Pick<Logger, 'write'>): (stage: Stage) => void {
  let sent = Promise.resolve();
  return (stage) => {
    const message = Buffer.from(MESSAGES[stage]());
    sent = sent
      .then(() => send(address, message))
      .catch((error: unknown) => log.write('warn', `cannot notify systemd at ${address}: ${errorMessage(error)}`));
  };
}
