import { callMethod } from '../../../rpc/client/typed-calls';
import { Fault } from '../../../rpc/contract/faults';
import type { Controller } from '../action';
import { ActionError, EXIT, isServerDown } from '../failures';

const API_VERSION = '3.0';

/** For `explain`, where an action calls an `extended.*` method. */
export const EXTENSION_MISSING = {
  UNKNOWN_METHOD: new ActionError('Sorry, this action needs supervisord-ts as the daemon.', EXIT.unimplemented),
};

export const isUnknownMethod = (error: unknown): boolean => error instanceof Fault && error.is('UNKNOWN_METHOD');

/** Ends the action unless a daemon that we understand is there. `status` replaces the exit status for that. */
export async function requireServer(ctl: Controller, status?: number): Promise<void> {
  const version = await callMethod(ctl.client, 'supervisor.getVersion').catch((error: unknown) => {
    if (isServerDown(error)) {
      throw new ActionError(error.message, status ?? (error.code === 'ENOENT' ? EXIT.notRunning : EXIT.refused));
    }
    if (!isUnknownMethod(error)) throw error;
    throw new ActionError(
      'Sorry, supervisord responded but did not recognize the supervisor namespace commands. ' +
        'Its config needs an [rpcinterface:supervisor] section.',
      status ?? EXIT.unimplemented,
    );
  });
  if (version === API_VERSION) return;
  throw new ActionError(
    `Sorry, this version of supervisorctl expects to talk to a server with API version ${API_VERSION}, ` +
      `but the remote version is ${version}.`,
    status ?? EXIT.wrongVersion,
  );
}
