import { isDeepStrictEqual } from 'node:util';
import type { ProcessSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';

type Select<Setting> = (settings: ProcessSettings) => Setting | undefined | false;
type Begin<Setting> = (process: ManagedProcess, setting: Setting) => Cancel;

/** Begins something for each process that has a setting, and cancels it when the setting changes or the process goes. */
export function whilePresent<Setting>(supervisor: Supervisor, select: Select<Setting>, begin: Begin<Setting>): void {
  const begun = new Map<ManagedProcess, { setting: Setting; cancel: Cancel }>();
  const added = (process: ManagedProcess) => {
    const setting = select(process.settings);
    if (setting) begun.set(process, { setting, cancel: begin(process, setting) });
  };
  const removed = (process: ManagedProcess) => {
    begun.get(process)?.cancel();
    begun.delete(process);
  };
  const reconfigured = (process: ManagedProcess) => {
    if (isDeepStrictEqual(begun.get(process)?.setting, select(process.settings))) return;
    removed(process);
    added(process);
  };
  supervisor.addHooks({ added, removed, reconfigured });
}

/** Like `whilePresent`, for each stretch of RUNNING. An adopted process may be in the middle of one. */
export function whileRunning<Setting>(supervisor: Supervisor, select: Select<Setting>, begin: Begin<Setting>): void {
  whilePresent(supervisor, select, (process, setting) => {
    let cancel: Cancel | undefined;
    const update = () => {
      cancel?.();
      cancel = process.state === 'RUNNING' ? begin(process, setting) : undefined;
    };
    const unwatch = process.watch(update);
    update();
    return () => {
      unwatch();
      cancel?.();
    };
  });
}
