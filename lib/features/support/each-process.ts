import type { ProcessSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import type { Supervisor } from '../../supervisor/supervisor';

type Select<Setting> = (settings: ProcessSettings) => Setting | undefined | false;
type Begin<Setting> = (process: ManagedProcess, setting: Setting) => Cancel;

/** Begins something for each process that has a setting, and cancels it when the process is removed. */
export function whilePresent<Setting>(supervisor: Supervisor, select: Select<Setting>, begin: Begin<Setting>): void {
  const cancels = new Map<ManagedProcess, Cancel>();
  supervisor.addHooks({
    added(process) {
      const setting = select(process.settings);
      if (setting) cancels.set(process, begin(process, setting));
    },
    removed(process) {
      cancels.get(process)?.();
      cancels.delete(process);
    },
  });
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
