import { RpcConnection } from './connection';
import { callMethod } from './typed-calls';
import type {
  ApplyOptions,
  ChangeOptions,
  ChangeReport,
  Plan,
  RollingOptions,
  ConfigChanges,
  ConfigInfo,
  DaemonState,
  LogChannel,
  LogTail,
  ProcessInfo,
  ProcessResult,
} from './types';

type TailReply = [text: string, offset: number, overflow: boolean];

/**
 * The daemon's methods with their types. A process is named `name` or `group:name`. `startProcess`, `stopProcess` and
 * `signalProcess` are typed for one process; given `group:*`, they answer as their `ProcessGroup` counterparts do.
 */
export class SupervisorClient extends RpcConnection {
  getAPIVersion(): Promise<string> {
    return callMethod(this, 'supervisor.getAPIVersion');
  }

  getSupervisorVersion(): Promise<string> {
    return callMethod(this, 'supervisor.getSupervisorVersion');
  }

  getIdentification(): Promise<string> {
    return callMethod(this, 'supervisor.getIdentification');
  }

  getState(): Promise<DaemonState> {
    return callMethod(this, 'supervisor.getState');
  }

  getPID(): Promise<number> {
    return callMethod(this, 'supervisor.getPID');
  }

  shutdown(): Promise<true> {
    return callMethod(this, 'supervisor.shutdown');
  }

  /** Stops everything and starts again from the config: `supervisorctl reload`. */
  restart(): Promise<true> {
    return callMethod(this, 'supervisor.restart');
  }

  getProcessInfo(name: string): Promise<ProcessInfo> {
    return callMethod(this, 'supervisor.getProcessInfo', name);
  }

  getAllProcessInfo(): Promise<ProcessInfo[]> {
    return callMethod(this, 'supervisor.getAllProcessInfo');
  }

  getAllConfigInfo(): Promise<ConfigInfo[]> {
    return callMethod(this, 'supervisor.getAllConfigInfo');
  }

  startProcess(name: string, wait = true): Promise<true> {
    return callMethod(this, 'supervisor.startProcess', name, wait) as Promise<true>;
  }

  startProcessGroup(group: string, wait = true): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.startProcessGroup', group, wait);
  }

  startAllProcesses(wait = true): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.startAllProcesses', wait);
  }

  stopProcess(name: string, wait = true): Promise<true> {
    return callMethod(this, 'supervisor.stopProcess', name, wait) as Promise<true>;
  }

  stopProcessGroup(group: string, wait = true): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.stopProcessGroup', group, wait);
  }

  stopAllProcesses(wait = true): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.stopAllProcesses', wait);
  }

  signalProcess(name: string, signal: string): Promise<true> {
    return callMethod(this, 'supervisor.signalProcess', name, signal) as Promise<true>;
  }

  signalProcessGroup(group: string, signal: string): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.signalProcessGroup', group, signal);
  }

  signalAllProcesses(signal: string): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.signalAllProcesses', signal);
  }

  sendProcessStdin(name: string, text: string): Promise<true> {
    return callMethod(this, 'supervisor.sendProcessStdin', name, text);
  }

  sendRemoteCommEvent(type: string, data: string): Promise<true> {
    return callMethod(this, 'supervisor.sendRemoteCommEvent', type, data);
  }

  addProcessGroup(group: string): Promise<true> {
    return callMethod(this, 'supervisor.addProcessGroup', group);
  }

  removeProcessGroup(group: string): Promise<true> {
    return callMethod(this, 'supervisor.removeProcessGroup', group);
  }

  /** A length of 0 reads to the end; with it, a negative offset counts from the end. */
  readLog(offset: number, length: number): Promise<string> {
    return callMethod(this, 'supervisor.readLog', offset, length);
  }

  readProcessStdoutLog(name: string, offset: number, length: number): Promise<string> {
    return callMethod(this, 'supervisor.readProcessStdoutLog', name, offset, length);
  }

  readProcessStderrLog(name: string, offset: number, length: number): Promise<string> {
    return callMethod(this, 'supervisor.readProcessStderrLog', name, offset, length);
  }

  tailProcessStdoutLog(name: string, offset: number, length: number): Promise<TailReply> {
    return callMethod(this, 'supervisor.tailProcessStdoutLog', name, offset, length);
  }

  tailProcessStderrLog(name: string, offset: number, length: number): Promise<TailReply> {
    return callMethod(this, 'supervisor.tailProcessStderrLog', name, offset, length);
  }

  clearLog(): Promise<true> {
    return callMethod(this, 'supervisor.clearLog');
  }

  clearProcessLogs(name: string): Promise<true> {
    return callMethod(this, 'supervisor.clearProcessLogs', name);
  }

  clearAllProcessLogs(): Promise<ProcessResult[]> {
    return callMethod(this, 'supervisor.clearAllProcessLogs');
  }

  /** Compares the config files with what is in use, and changes no process. */
  async reloadConfig(): Promise<ConfigChanges> {
    const [[added, changed, removed]] = await callMethod(this, 'supervisor.reloadConfig');
    return { added, changed, removed };
  }

  /** Only what follows `offset`; a negative one counts from the end. Supervisor itself lacks this method. */
  tailLog(name: string, channel: LogChannel, offset: number, length: number): Promise<LogTail> {
    return callMethod(this, 'extended.tailLog', name, channel, offset, length);
  }

  /** Gives the names of the processes that came and went. Supervisor itself lacks this method and the next three. */
  scale(program: string, numprocs: number): Promise<{ added: string[]; removed: string[] }> {
    return callMethod(this, 'extended.scale', program, numprocs);
  }

  disable(name: string): Promise<string[]> {
    return callMethod(this, 'extended.disable', name);
  }

  enable(name: string): Promise<string[]> {
    return callMethod(this, 'extended.enable', name);
  }

  /** Gives the processes that have not been in the state by the timeout, or when one of them is FATAL. */
  waitForState(name: string, state: string, seconds: number): Promise<ProcessInfo[]> {
    return callMethod(this, 'extended.waitForState', name, state, seconds);
  }

  /** What `apply` would do, by default to all groups. Supervisor itself lacks this method and the next seven. */
  plan(groups: string[] = []): Promise<Plan> {
    return callMethod(this, 'extended.plan', groups);
  }

  /** Like the next five, it resolves when the change has ended, well or not, and rejects only if it never began. */
  apply(groups: string[] = [], options: ApplyOptions = {}): Promise<ChangeReport> {
    const { batch = 1, delay = 0, rollback = true, id = '', digest = '' } = options;
    return callMethod(this, 'extended.apply', groups, batch, delay, rollback, id, digest);
  }

  update(groups: string[] = [], { id = '' }: ChangeOptions = {}): Promise<ChangeReport> {
    return callMethod(this, 'extended.update', groups, id);
  }

  /** `extended.start`. Each name is a process, `group:*` or `all`. */
  startProcesses(names: string[], { id = '' }: ChangeOptions = {}): Promise<ChangeReport> {
    return callMethod(this, 'extended.start', names, id);
  }

  stopProcesses(names: string[], { id = '' }: ChangeOptions = {}): Promise<ChangeReport> {
    return callMethod(this, 'extended.stop', names, id);
  }

  restartProcesses(names: string[], { id = '' }: ChangeOptions = {}): Promise<ChangeReport> {
    return callMethod(this, 'extended.restart', names, id);
  }

  restartRolling(names: string[], { batch = 1, delay = 0, id = '' }: RollingOptions = {}): Promise<ChangeReport> {
    return callMethod(this, 'extended.restartRolling', names, batch, delay, id);
  }

  /** Those that wait, run or have lately ended, or only the one with that id, without their first `since` steps. */
  getChanges(id = '', since = 0): Promise<ChangeReport[]> {
    return callMethod(this, 'extended.getChanges', id, since);
  }

  listMethods(): Promise<string[]> {
    return callMethod(this, 'system.listMethods');
  }
}
