import { setTimeout as pause } from 'node:timers/promises';
import { ConnectionError } from '../../../rpc/client/errors';
import { Fault } from '../../../rpc/faults';
import type { Controller } from '../action';
import { ActionError, isServerDown } from '../failures';

const POLL_MILLISECONDS = 10;

interface Upgrades {
  count: number;
  failure: string;
}

const refusal = (what: string) => (error: unknown) => {
  if (!(error instanceof Fault)) throw error;
  if (error.is('UNKNOWN_METHOD')) throw new ActionError(`ERROR: ${what}: this daemon cannot do that`);
  if (error.is('SHUTDOWN_STATE')) throw new ActionError('ERROR: already shutting down');
  throw new ActionError(`ERROR: ${what}: ${error.message.replace(/^FAILED: /, '')}`);
};

/** A TLS connection does not outlast the daemon that it was made with. */
function ignoreLostConnection(error: unknown): undefined {
  if (!(error instanceof ConnectionError) || isServerDown(error)) throw error;
}

async function upgradeAndWait({ client }: Controller): Promise<string> {
  const ask = () => client.call<Upgrades>('extended.getUpgrades');
  const before = await ask();
  const version = await client.call<string>('extended.upgrade');
  for (;;) {
    const now = await ask().catch(ignoreLostConnection);
    if (now && now.count > before.count) return version;
    if (now?.failure) throw new ActionError(`ERROR: not upgraded: ${now.failure}`);
    await pause(POLL_MILLISECONDS);
  }
}

/** Returns once the daemon has gone, so that the next can be started at once. */
export async function shutdownAndKeep(ctl: Controller): Promise<void> {
  await ctl.client.call('extended.shutdownAndKeep').catch(refusal('not shut down'));
  const stillAnswers = () =>
    ctl.client.getPID().then(
      () => true,
      (error: unknown) => !(error instanceof ConnectionError) && refusal('not shut down')(error),
    );
  while (await stillAnswers()) await pause(POLL_MILLISECONDS);
}

export async function upgrade(ctl: Controller): Promise<void> {
  const version = await ctl.progress('upgrading', upgradeAndWait(ctl)).catch(refusal('not upgraded'));
  ctl.print(`Upgraded to supervisord-ts ${version}`);
}
