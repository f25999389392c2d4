import { changesOf } from '../../lib/changes/changes';
import { isIdleScheduledJob } from '../../lib/changes/conditions';
import { Scope } from '../../lib/changes/scope';
import type { ProcessGroup } from '../../lib/process/group';
import { MAX_UNREAD_INPUT_BYTES } from '../../lib/process/input-pipe';
import type { ManagedProcess } from '../../lib/process/managed-process';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { fault } from '../contract/faults';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import { applyToEach, isSignallable, signalProcess, startEach, startProcess, stopEach, stopProcess } from './commands';
import type { SomeHandlers } from './handlers';
import type { CallContext } from './method';
import { groupNamed, processNamed, resolveName } from './names';

function startGroup(supervisor: Supervisor, name: string, wait: boolean) {
  groupNamed(supervisor, name);
  return changesOf(supervisor).command('start', new Scope().add(name), (change) =>
    startEach(supervisor, groupNamed(supervisor, name).byPriority, { change, wait }),
  );
}

function stopGroup(supervisor: Supervisor, group: ProcessGroup, wait: boolean) {
  const changes = changesOf(supervisor);
  changes.noteStop(new Scope().add(group.settings.name), group.processes);
  const answered = changes.separateCalls.noteStop(group.settings.name);
  const results = stopEach(supervisor, group.byPriority, wait);
  void Promise.all(group.processes.map((process) => process.untilStopped())).then(answered);
  return results;
}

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
    if (!process) return stopGroup(supervisor, group, wait);
    changesOf(supervisor).noteStop(Scope.ofProcess(process), [process]);
    return stopProcess(supervisor, process, name, wait);
  },
  stopProcessGroup: ({ supervisor }, name, wait) => stopGroup(supervisor, groupNamed(supervisor, name), wait),
  stopAllProcesses({ supervisor }, wait) {
    const { processes } = supervisor;
    changesOf(supervisor).noteStop(Scope.everything(), processes);
    return stopEach(supervisor, processes, wait);
  },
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
