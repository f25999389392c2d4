import { byText } from '../../lib/config/compare';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { processInfo } from '../process-info';
import type { SomeHandlers } from './handlers';
import { processNamed } from './names';

export function processesByName({ processes }: Supervisor): ManagedProcess[] {
  return processes.sort(
    ({ settings: a }, { settings: b }) => byText(a.groupName, b.groupName) || byText(a.name, b.name),
  );
}

export const PROCESS_INFO_HANDLERS = {
  getProcessInfo: ({ supervisor }, name) => processInfo(processNamed(supervisor, name), supervisor.clock.wallTime()),
  getAllProcessInfo({ supervisor }) {
    const wallTime = supervisor.clock.wallTime();
    return processesByName(supervisor).map((process) => processInfo(process, wallTime));
  },
} satisfies SomeHandlers<typeof SUPERVISOR>;
