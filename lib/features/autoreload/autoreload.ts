import { resolve } from 'node:path';
import { changesOf } from '../../changes/changes';
import type { ProcessSettings } from '../../config/settings';
import type { Cancel } from '../../os/clock';
import { errorMessage } from '../../os/errors';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { whilePresent } from '../support/each-process';
import { watchFiles } from './file-watcher';

const BACKUP_SUFFIX = /\.\d+(\.gz)?$/;

type Patterns = NonNullable<ProcessSettings['autoreload']>;

/** A failed process is restarted too, since the change may be the fix. One that was stopped stays stopped. */
function wantsReload({ state, record, isStoppable }: ManagedProcess): boolean {
  return isStoppable || state === 'FATAL' || (state === 'EXITED' && record.spawnError !== '');
}

export function attach(supervisor: Supervisor): Feature {
  const { log, settings } = supervisor;
  const changes = changesOf(supervisor);
  /** Processes that watch the same files share a watcher. */
  const watches = new Map<string, { processes: Set<ManagedProcess>; cancel: Cancel }>();
  /** The daemon's own files, such as logs. They change at each restart, so watching them would restart for ever. */
  let ownFiles: Set<string | undefined> | undefined;
  const forgetOwnFiles = () => (ownFiles = undefined);
  supervisor.addHooks({ added: forgetOwnFiles, removed: forgetOwnFiles });

  function isOurs(path: string): boolean {
    ownFiles ??= new Set([
      ...[settings.logfile, settings.pidfile, settings.statedir],
      ...supervisor.processes.flatMap(({ child }) => [child.stdout.logfile, child.stderr.logfile]),
    ]);
    return ownFiles.has(path) || ownFiles.has(path.replace(BACKUP_SUFFIX, ''));
  }

  function startWatch(directory: string, patterns: Patterns) {
    const processes = new Set<ManagedProcess>();
    const onChange = (path: string) => {
      const changedAt = supervisor.clock.now();
      const restart = (process: ManagedProcess) => {
        // A change that this had to wait for may have restarted it already.
        const isStale = process.record.spawnedAt <= changedAt && process.settings.autoreload;
        if (isStale && wantsReload(process)) changes.restart(process, `${path} has changed`, 'info');
      };
      for (const process of [...processes].filter(wantsReload)) changes.whenFree(process, 'autoreload', restart);
    };
    const onError = (error: unknown) =>
      log.write('warn', `autoreload cannot watch all of ${directory}: ${errorMessage(error)}`);
    return { processes, cancel: watchFiles({ directory, ...patterns, isOurs, onChange, onError }) };
  }

  whilePresent(
    supervisor,
    ({ autoreload }) => autoreload,
    (process, patterns) => {
      const directory = resolve(process.settings.directory ?? supervisor.config.projectDir);
      const key = JSON.stringify([directory, patterns]);
      const watch = watches.get(key) ?? startWatch(directory, patterns);
      watches.set(key, watch);
      watch.processes.add(process);
      return () => {
        watch.processes.delete(process);
        if (watch.processes.size === 0 && watches.delete(key)) watch.cancel();
      };
    },
  );
  return {};
}
