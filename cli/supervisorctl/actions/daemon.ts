import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { ActionError, EXIT, explain, isServerDown } from '../failures';
import { requireServer } from './server-check';

const ALREADY_SHUTTING_DOWN = 'ERROR: already shutting down';

async function confirmed(ctl: Controller, question: string): Promise<boolean> {
  const answer = ctl.interactive ? await ctl.ask(`${question} y/N? `) : 'y';
  if (answer === undefined) ctl.exitStatus = EXIT.failed;
  return /^y/i.test(answer ?? '');
}

export async function shutdown(ctl: Controller, _: string[], { keep }: FlagValues): Promise<void> {
  if (!(await confirmed(ctl, 'Really shut the remote supervisord process down'))) return;
  try {
    if (keep) await (await import('./handover')).shutdownAndKeep(ctl);
    else await ctl.client.shutdown().catch(explain({ SHUTDOWN_STATE: new ActionError(ALREADY_SHUTTING_DOWN, 0) }));
  } catch (error) {
    throw isServerDown(error) ? new ActionError(`ERROR: ${error.message} (already shut down?)`) : error;
  }
  ctl.print('Shut down');
}

export async function reload(ctl: Controller): Promise<void> {
  if (!(await confirmed(ctl, 'Really restart the remote supervisord process'))) return;
  await ctl.progress('reloading', ctl.client.restart()).catch(explain({ SHUTDOWN_STATE: ALREADY_SHUTTING_DOWN }));
  ctl.print('Restarted supervisord');
}

export async function version(ctl: Controller): Promise<void> {
  await requireServer(ctl);
  ctl.print(await ctl.client.getSupervisorVersion());
}

export async function open(ctl: Controller, args: string[]): Promise<void> {
  const url = args.join(' ');
  if (!/^(unix|https?):/.test(url)) throw new ActionError('ERROR: url must be http:// or unix://');
  ctl.connect(url);
  const { exitStatus } = ctl;
  await ctl.execute('status');
  ctl.exitStatus = exitStatus;
}
