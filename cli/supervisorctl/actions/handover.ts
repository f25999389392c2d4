import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../../lib/os/errors';
import { ConnectionError } from '../../../rpc/client/errors';
import { callMethod } from '../../../rpc/client/typed-calls';
import type { Controller } from '../action';
import { ActionError, explain, isServerDown } from '../failures';
import { EXTENSION_MISSING } from './server-check';

const POLL_MILLISECONDS = 10;

const explainFailure = (what: string) => (error: unknown) => {
  const FAILED = `ERROR: ${what}: ${errorMessage(error).replace(/^FAILED: /, '')}`;
  return explain({ ...EXTENSION_MISSING, SHUTDOWN_STATE: 'ERROR: already shutting down', FAILED })(error);
};

/** An upgrade drops TLS connections, so the call is made again. */
function ignoreLostConnection(error: unknown): undefined {
  if (!(error instanceof ConnectionError) || isServerDown(error)) throw error;
}

async function upgradeAndWait({ client }: Controller): Promise<string> {
  const ask = () => callMethod(client, 'extended.getUpgrades');
  const before = await ask();
  const version = await callMethod(client, 'extended.upgrade');
  for (;;) {
    const now = await ask().catch(ignoreLostConnection);
    if (now && now.count > before.count) return version;
    if (now?.failure) throw new ActionError(`ERROR: not upgraded: ${now.failure}`);
    await sleep(POLL_MILLISECONDS);
  }
}

/** Returns once the daemon has gone, so that the next can be started at once. */
export async function shutdownAndKeep(ctl: Controller): Promise<void> {
  await callMethod(ctl.client, 'extended.shutdownAndKeep').catch(explainFailure('not shut down'));
  const stillAnswers = () =>
    ctl.client.getPID().then(
      () => true,
      (error: unknown) => !(error instanceof ConnectionError) && explainFailure('not shut down')(error),
    );
  while (await stillAnswers()) await sleep(POLL_MILLISECONDS);
}

export async function upgrade(ctl: Controller): Promise<void> {
  const version = await ctl.progress('upgrading', upgradeAndWait(ctl)).catch(explainFailure('not upgraded'));
  ctl.print(`Upgraded to supervisord-ts ${version}`);
}
