import { MAX_UNREAD_INPUT_BYTES } from '../../lib/process/input-pipe';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { fault } from '../contract/faults';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { applyToEach, isSignallable, signalProcess, startProcess, stopProcess } from './commands';
import type { SomeHandlers } from './handlers';
import type { CallContext } from './method';
import { groupNamed, processNamed, resolveName } from './names';

const startEach = (processes: ManagedProcess[], wait: boolean) =>
  applyToEach(
    processes.filter((process) => !process.isStarted && !process.forbidden),
    // Starting one may have started another that it depends on.
    (process, name) => process.isStarted || startProcess(process, name, wait),
  );

const stopEach = ({ supervisor }: CallContext, processes: ManagedProcess[], wait: boolean) =>
  applyToEach(
    processes.filter((process) => process.isStoppable),
    (process, name) => !process.isStoppable || stopProcess(process, name, wait, supervisor.log),
  );

const signalEach = ({ supervisor }: CallContext, processes: ManagedProcess[], signal: string) =>
  applyToEach(processes.filter(isSignallable), (process, name) => signalProcess(process, name, signal, supervisor.log));

export const PROCESS_CONTROL_HANDLERS = {
  startProcess({ supervisor }, name, wait) {
    const { group, process } = resolveName(supervisor, name);
    return process ? startProcess(process, name, wait) : startEach(group.byPriority, wait);
  },
  startProcessGroup: ({ supervisor }, name, wait) => startEach(groupNamed(supervisor, name).byPriority, wait),
  startAllProcesses: ({ supervisor }, wait) => startEach(supervisor.processes, wait),
  stopProcess(context, name, wait) {
    const { group, process } = resolveName(context.supervisor, name);
    return process
      ? stopProcess(process, name, wait, context.supervisor.log)
      : stopEach(context, group.byPriority, wait);
  },
  stopProcessGroup: (context, name, wait) => stopEach(context, groupNamed(context.supervisor, name).byPriority, wait),
  stopAllProcesses: (context, wait) => stopEach(context, context.supervisor.processes, wait),
  signalProcess(context, name, signal) {
    const { group, process } = resolveName(context.supervisor, name);
    if (!process) return signalEach(context, group.byPriority, signal);
    return signalProcess(process, name, signal, context.supervisor.log);
  },
  signalProcessGroup: (context, name, signal) =>
    signalEach(context, groupNamed(context.supervisor, name).byPriority, signal),
  signalAllProcesses: (context, signal) => signalEach(context, context.supervisor.processes, signal),
  sendProcessStdin({ supervisor }, name, data) {
    const process = processNamed(supervisor, name);
    if (process.pid === 0 || process.state === 'STOPPING') throw fault('NOT_RUNNING', name);
    const outcome = process.child.stdin?.write(data) ?? 'closed';
    if (outcome === 'closed') throw fault('NO_FILE', name);
    if (outcome === 'full') throw fault('FAILED', `${name} has yet to read ${MAX_UNREAD_INPUT_BYTES} bytes of input`);
    return true;
  },
} satisfies SomeHandlers<typeof SUPERVISOR>;
