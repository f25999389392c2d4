// The running daemon's side of an upgrade.
import { closeSync } from 'node:fs';
import { upgradeVeto } from '../../../lib/handover/snapshot';
import { errorMessage } from '../../../lib/os/errors';
import { createMemoryFile, exec, holdSignals, releaseSignals } from '../../../lib/os/exec';
import type { Service } from '../../../rpc/service';
import { Standstill } from '../../../rpc/standstill';
import { HANDOVER_VARIABLE } from '../launch';
import { encodeHandover, prepareHandover, type Handover, type Origin } from './handover';
import { tryNewVersion, type Successor } from './trial';

function checkVeto({ context }: Service): void {
  const veto = upgradeVeto(context.supervisor);
  if (veto !== undefined) throw new Error(veto);
}

function become({ node, argv, addon }: Successor, handover: Handover): never {
  const state = createMemoryFile(encodeHandover(handover));
  const environment = new Map([[HANDOVER_VARIABLE, String(state)]]);
  // addon/exec.c says why. LD_PRELOAD has no quoting.
  if (!/[\s:]/.test(addon)) environment.set('LD_PRELOAD', [handover.preload, addon].filter(Boolean).join(':'));
  try {
    const descriptors = [...handover.descriptors, state];
    return exec({ file: node, argv: [...argv, ...process.argv.slice(2)], environment, descriptors });
  } finally {
    closeSync(state);
  }
}

/** Resolves with the new version once it has passed its check and no further request will be read by this one. */
export function upgrade(service: Service, origin: Origin): Promise<string> {
  const standstill = new Standstill(service, 'extended.upgrade');
  service.upgrades.failure = '';
  const attempt = async (announce: (version: string) => void) => {
    await standstill.awaitCalm();
    checkVeto(service);
    const successor = await tryNewVersion(prepareHandover(service, origin));
    await standstill.begin();
    checkVeto(service);
    holdSignals();
    service.context.supervisor.log.write('info', `upgrading to supervisord-ts ${successor.version}`);
    announce(successor.version);
    // Also gives signals that were caught before the hold the turn that they need to be acted on.
    await standstill.complete();
    checkVeto(service);
    become(successor, prepareHandover(service, origin));
  };
  return new Promise((resolve, reject) => {
    attempt(resolve).catch((error: unknown) => {
      releaseSignals();
      standstill.end();
      service.upgrades.failure = errorMessage(error);
      service.context.supervisor.log.write('error', `not upgrading: ${errorMessage(error)}`);
      reject(error instanceof Error ? error : new Error(errorMessage(error)));
    });
  });
}
