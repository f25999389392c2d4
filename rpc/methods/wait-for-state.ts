import { STATE_CODES, type ProcessState } from '../../lib/events/events';
import { after } from '../../lib/os/clock';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { LONGEST_WAIT_SECONDS } from '../contract/constants';
import { fault } from '../contract/faults';
import type { EXTENDED } from '../contract/namespaces/extended';
import { processInfo } from '../process-info';
import type { SomeHandlers } from './handlers';
import { resolveName } from './names';

/** Resolves to the processes that have not been in the state, once time is up or one of them is FATAL. */
function awaitState(processes: ManagedProcess[], state: string, seconds: number): Promise<ManagedProcess[]> {
  const pending = new Set(processes);
  return new Promise((resolve) => {
    const end = () => {
      for (const cancel of cancels) cancel();
      resolve([...pending]);
    };
    const notice = (process: ManagedProcess, now: ProcessState) => {
      if (now === state) pending.delete(process);
      if (pending.size === 0 || (now === 'FATAL' && pending.has(process))) end();
    };
    const watches = processes.map((process) => process.watch(({ to }) => notice(process, to)));
    const cancels = [...watches, after(processes.length === 0 ? 0 : seconds * 1000, end)];
    for (const process of processes.filter((each) => each.state === state)) notice(process, process.state);
    for (const process of pending) notice(process, process.state);
  });
}

export const WAITING_HANDLERS = {
  async waitForState({ supervisor }, name, state, timeout) {
    if (!Object.hasOwn(STATE_CODES, state)) throw fault('BAD_ARGUMENTS', `no state is named ${state}`);
    if (timeout < 0 || timeout > LONGEST_WAIT_SECONDS) {
      throw fault('BAD_ARGUMENTS', `the timeout must be from 0 to ${LONGEST_WAIT_SECONDS} seconds`);
    }
    const { group, process } = resolveName(supervisor, name);
    const late = await awaitState(process ? [process] : group.processes, state, timeout);
    return late.map((each) => processInfo(each, supervisor.clock.wallTime()));
  },
} satisfies SomeHandlers<typeof EXTENDED>;
