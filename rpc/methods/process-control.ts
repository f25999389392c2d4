import { MAX_UNREAD_INPUT_BYTES } from '../../lib/process/input-pipe';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { fault } from '../faults';
import { forEach, isSignallable, signalProcess, startProcess, stopProcess } from './commands';
import { method, type CallContext } from './method';
import { GROUP_NAME, groupNamed, PROCESS_NAME, PROCESS_OR_GROUP, processNamed, resolveName } from './names';
import { boolean, bytes, string } from './params';

const WAIT = boolean('wait', 'Answer only when it is done.', true);
const SIGNAL = string('signal', 'A name such as HUP, or a number.');
const RESULTS = 'Gives a struct of name, group, status and description for each.';

const startEach = (processes: ManagedProcess[], wait: boolean) =>
  forEach(
    processes.filter((process) => !process.isStarted && !process.forbidden),
    // Starting one may have started another that it depends on.
    (process, name) => process.isStarted || startProcess(process, name, wait),
  );

const stopEach = ({ supervisor }: CallContext, processes: ManagedProcess[], wait: boolean) =>
  forEach(
    processes.filter((process) => process.isStoppable),
    (process, name) => !process.isStoppable || stopProcess(process, name, wait, supervisor.log),
  );

const signalEach = ({ supervisor }: CallContext, processes: ManagedProcess[], signal: string) =>
  forEach(processes.filter(isSignallable), (process, name) => signalProcess(process, name, signal, supervisor.log));

export const PROCESS_CONTROL_METHODS = [
  method({
    name: 'startProcess',
    help: 'Starts a process. Waiting lasts until it is RUNNING.',
    params: [PROCESS_OR_GROUP, WAIT],
    returns: 'boolean',
    changes: true,
    run({ supervisor }, name, wait) {
      const { group, process } = resolveName(supervisor, name);
      return process ? startProcess(process, name, wait) : startEach(group.byPriority, wait);
    },
  }),
  method({
    name: 'startProcessGroup',
    help: `Starts the processes of a group that are not running. ${RESULTS}`,
    params: [GROUP_NAME, WAIT],
    returns: 'array',
    changes: true,
    run: ({ supervisor }, name, wait) => startEach(groupNamed(supervisor, name).byPriority, wait),
  }),
  method({
    name: 'startAllProcesses',
    help: `Starts every process that is not running. ${RESULTS}`,
    params: [WAIT],
    returns: 'array',
    changes: true,
    run: ({ supervisor }, wait) => startEach(supervisor.processes, wait),
  }),
  method({
    name: 'stopProcess',
    help: 'Stops a process, or cancels a restart that is due. Waiting lasts until it is STOPPED.',
    params: [PROCESS_OR_GROUP, WAIT],
    returns: 'boolean',
    changes: true,
    run(context, name, wait) {
      const { group, process } = resolveName(context.supervisor, name);
      return process
        ? stopProcess(process, name, wait, context.supervisor.log)
        : stopEach(context, group.byPriority, wait);
    },
  }),
  method({
    name: 'stopProcessGroup',
    help: `Stops the running processes of a group. ${RESULTS}`,
    params: [GROUP_NAME, WAIT],
    returns: 'array',
    changes: true,
    run: (context, name, wait) => stopEach(context, groupNamed(context.supervisor, name).byPriority, wait),
  }),
  method({
    name: 'stopAllProcesses',
    help: `Stops every running process. ${RESULTS}`,
    params: [WAIT],
    returns: 'array',
    changes: true,
    run: (context, wait) => stopEach(context, context.supervisor.processes, wait),
  }),
  method({
    name: 'signalProcess',
    help: 'Sends a signal to a process.',
    params: [PROCESS_OR_GROUP, SIGNAL],
    returns: 'boolean',
    changes: true,
    run(context, name, signal) {
      const { group, process } = resolveName(context.supervisor, name);
      if (!process) return signalEach(context, group.byPriority, signal);
      return signalProcess(process, name, signal, context.supervisor.log);
    },
  }),
  method({
    name: 'signalProcessGroup',
    help: `Sends a signal to the running processes of a group. ${RESULTS}`,
    params: [GROUP_NAME, SIGNAL],
    returns: 'array',
    changes: true,
    run: (context, name, signal) => signalEach(context, groupNamed(context.supervisor, name).byPriority, signal),
  }),
  method({
    name: 'signalAllProcesses',
    help: `Sends a signal to every running process. ${RESULTS}`,
    params: [SIGNAL],
    returns: 'array',
    changes: true,
    run: (context, signal) => signalEach(context, context.supervisor.processes, signal),
  }),
  method({
    name: 'sendProcessStdin',
    help: "Writes to a process's standard input. NO_FILE means that it has closed it, or has no pipe there.",
    params: [PROCESS_NAME, bytes('chars', 'Text, which is sent as UTF-8, or base64 data.')],
    returns: 'boolean',
    changes: true,
    run({ supervisor }, name, data) {
      const process = processNamed(supervisor, name);
      if (process.pid === 0 || process.state === 'STOPPING') throw fault('NOT_RUNNING', name);
      const outcome = process.child.stdin?.write(data) ?? 'closed';
      if (outcome === 'closed') throw fault('NO_FILE', name);
      if (outcome === 'full') throw fault('FAILED', `${name} has yet to read ${MAX_UNREAD_INPUT_BYTES} bytes of input`);
      return true;
    },
  }),
];
