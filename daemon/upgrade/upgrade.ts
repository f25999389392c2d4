// The running daemon's side of an upgrade.
import { closeSync } from 'node:fs';
import { existsSync } from '../../lib/os/fs';
import { upgradeVeto } from './snapshot';
import { errorMessage } from '../../lib/os/errors';
import { canPreload, createMemoryFile, exec, holdSignals, releaseSignals } from '../../lib/os/exec';
import type { Service } from '../service';
import { Quiescer } from '../quiescer';
import { HANDOVER_VARIABLE } from '../launch-variables';
import type { Successor } from './format';
import { encodeHandover, type Handover, type LaunchInfo } from './handover';
import { runPreflight } from './preflight';
import { prepareHandover } from './prepare-handover';

function checkVeto({ context }: Service): void {
  const veto = upgradeVeto(context.supervisor);
  if (veto !== undefined) throw new Error(veto);
}

function execSuccessor({ node, argv, addon }: Successor, handover: Handover): never {
  // A launcher that found one of these gone could only exit, and there is no way back from the exec.
  const missing = argv.find((word) => word.startsWith('/') && !existsSync(word));
  if (missing !== undefined) throw new Error(`${missing} is no longer there`);
  const state = createMemoryFile(encodeHandover(handover));
  const environment = new Map([[HANDOVER_VARIABLE, String(state)]]);
  // Preloading the addon keeps signals blocked while Node starts (lib/os/addon/exec.c).
  if (canPreload(addon)) environment.set('LD_PRELOAD', [handover.preload, addon].filter(Boolean).join(':'));
  try {
    const descriptors = [...handover.descriptors, state];
    return exec({ file: node, argv: [...argv, ...process.argv.slice(2)], environment, descriptors });
  } finally {
    closeSync(state);
  }
}

/** Resolves with the new version once it has passed its check and no further request will be read by this one. */
export function upgrade(service: Service, origin: LaunchInfo): Promise<string> {
  const quiescer = new Quiescer(service, 'extended.upgrade');
  service.upgrades.failure = '';
  const attempt = async (announce: (version: string) => void) => {
    await quiescer.waitUntilIdle();
    checkVeto(service);
    const successor = await runPreflight(prepareHandover(service, origin));
    await quiescer.begin();
    checkVeto(service);
    holdSignals();
    service.context.supervisor.log.write('info', `upgrading to supervisord-ts ${successor.version}`);
    announce(successor.version);
    // This also turns the event loop, so that a signal caught before holdSignals is still handled.
    await quiescer.complete();
    checkVeto(service);
    execSuccessor(successor, prepareHandover(service, origin));
  };
  return new Promise((resolve, reject) => {
    attempt(resolve).catch((error: unknown) => {
      releaseSignals();
      quiescer.end();
      service.upgrades.failure = errorMessage(error);
      service.context.supervisor.log.write('error', `not upgrading: ${errorMessage(error)}`);
      reject(error instanceof Error ? error : new Error(errorMessage(error)));
    });
  });
}
