import { closeSync, constants } from 'node:fs';
import { errorCode, errorMessage } from '../os/errors';
import { openSync, statSync } from '../os/fs';
import type { Feature } from '../supervisor/feature';
import type { Supervisor } from '../supervisor/supervisor';

function openInput(file: string): number {
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw new Error('it is a directory');
    // Opened for reading alone, a FIFO would hold up the daemon until it had a writer.
    return openSync(file, (stats.isFIFO() ? constants.O_RDWR : constants.O_RDONLY) | constants.O_NOCTTY);
  } catch (error) {
    throw new Error(`can't open stdin_file ${file}: ${errorCode(error) ?? errorMessage(error)}`, { cause: error });
  }
}

export function attach(supervisor: Supervisor): Feature {
  supervisor.addHooks({
    adjustLaunch({ settings: { stdinFile, groupName } }, launch) {
      // Listeners and FastCGI programs need descriptor 0 for their protocols.
      if (stdinFile === undefined || supervisor.group(groupName)?.settings.kind !== 'programs') return;
      launch.openStdin = () => {
        const fd = openInput(stdinFile);
        return { fd, release: () => closeSync(fd) };
      };
    },
  });
  return {};
}
