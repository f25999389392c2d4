import { changesOf } from '../../lib/changes/changes';
import { isIdleScheduledJob } from '../../lib/changes/conditions';
import { Scope } from '../../lib/changes/scope';
import { MAX_UNREAD_INPUT_BYTES } from '../../lib/process/input-pipe';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { fault } from '../contract/faults';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { applyToEach, isSignallable, signalProcess } from './commands';
import type { SomeHandlers } from './handlers';
import type { CallContext } from './method';
import { groupNamed, processNamed, resolveName } from './names';
import { startEach, startGroup, startProcess } from './starting';
import { stopAll, stopGroup, stopProcess } from './stopping';

const signalEach = ({ supervisor }: CallContext, processes: ManagedProcess[], signal: string) =>
  applyToEach(processes.filter(isSignallable), (process, name) => signalProcess(process, name, signal, supervisor.log));

export const PROCESS_CONTROL_HANDLERS = {
  startProcess({ supervisor }, name, wait) {
    const { group, process } = resolveName(supervisor, name);
    return process ? startProcess(supervisor, name, wait) : startGroup(supervisor, group.settings.name, wait);
  },
  startProcessGroup: ({ supervisor }, name, wait) => startGroup(supervisor, name, wait),
  startAllProcesses: ({ supervisor }, wait) =>
    changesOf(supervisor).command('start', Scope.everything(), (change) => {
      const processes = supervisor.processes.filter((process) => !isIdleScheduledJob(process));
      return startEach(supervisor, processes, { change, wait });
    }),
  stopProcess({ supervisor }, name, wait) {
    const { group, process } = resolveName(supervisor, name);
    return process ? stopProcess(supervisor, process, name, wait) : stopGroup(supervisor, group, wait);
  },
  stopProcessGroup: ({ supervisor }, name, wait) => stopGroup(supervisor, groupNamed(supervisor, name), wait),
  stopAllProcesses: ({ supervisor }, wait) => stopAll(supervisor, wait),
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
