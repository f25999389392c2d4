import { RpcConnection } from './connection';
import type { ConfigChanges, ConfigInfo, DaemonState, LogChannel, LogTail, ProcessInfo, ProcessResult } from './types';

type TailReply = [text: string, offset: number, overflow: boolean];

/** The daemon's methods with their types. A process is named `name` or `group:name`. */
export class SupervisorClient extends RpcConnection {
  getAPIVersion(): Promise<string> {
    return this.call('supervisor.getAPIVersion');
  }

  getSupervisorVersion(): Promise<string> {
    return this.call('supervisor.getSupervisorVersion');
  }

  getIdentification(): Promise<string> {
    return this.call('supervisor.getIdentification');
  }

  getState(): Promise<DaemonState> {
    return this.call('supervisor.getState');
  }

  getPID(): Promise<number> {
    return this.call('supervisor.getPID');
  }

  shutdown(): Promise<true> {
    return this.call('supervisor.shutdown');
  }

  /** Stops everything and starts again from the config: `supervisorctl reload`. */
  restart(): Promise<true> {
    return this.call('supervisor.restart');
  }

  getProcessInfo(name: string): Promise<ProcessInfo> {
    return this.call('supervisor.getProcessInfo', name);
  }

  getAllProcessInfo(): Promise<ProcessInfo[]> {
    return this.call('supervisor.getAllProcessInfo');
  }

  getAllConfigInfo(): Promise<ConfigInfo[]> {
    return this.call('supervisor.getAllConfigInfo');
  }

  startProcess(name: string, wait = true): Promise<true> {
    return this.call('supervisor.startProcess', name, wait);
  }

  startProcessGroup(group: string, wait = true): Promise<ProcessResult[]> {
    return this.call('supervisor.startProcessGroup', group, wait);
  }

  startAllProcesses(wait = true): Promise<ProcessResult[]> {
    return this.call('supervisor.startAllProcesses', wait);
  }

  stopProcess(name: string, wait = true): Promise<true> {
    return this.call('supervisor.stopProcess', name, wait);
  }

  stopProcessGroup(group: string, wait = true): Promise<ProcessResult[]> {
    return this.call('supervisor.stopProcessGroup', group, wait);
  }

  stopAllProcesses(wait = true): Promise<ProcessResult[]> {
    return this.call('supervisor.stopAllProcesses', wait);
  }

  signalProcess(name: string, signal: string): Promise<true> {
    return this.call('supervisor.signalProcess', name, signal);
  }

  signalProcessGroup(group: string, signal: string): Promise<ProcessResult[]> {
    return this.call('supervisor.signalProcessGroup', group, signal);
  }

  signalAllProcesses(signal: string): Promise<ProcessResult[]> {
    return this.call('supervisor.signalAllProcesses', signal);
  }

  sendProcessStdin(name: string, text: string): Promise<true> {
    return this.call('supervisor.sendProcessStdin', name, text);
  }

  sendRemoteCommEvent(type: string, data: string): Promise<true> {
    return this.call('supervisor.sendRemoteCommEvent', type, data);
  }

  addProcessGroup(group: string): Promise<true> {
    return this.call('supervisor.addProcessGroup', group);
  }

  removeProcessGroup(group: string): Promise<true> {
    return this.call('supervisor.removeProcessGroup', group);
  }

  /** A length of 0 reads to the end; with it, a negative offset counts from the end. */
  readLog(offset: number, length: number): Promise<string> {
    return this.call('supervisor.readLog', offset, length);
  }

  readProcessStdoutLog(name: string, offset: number, length: number): Promise<string> {
    return this.call('supervisor.readProcessStdoutLog', name, offset, length);
  }

  readProcessStderrLog(name: string, offset: number, length: number): Promise<string> {
    return this.call('supervisor.readProcessStderrLog', name, offset, length);
  }

  tailProcessStdoutLog(name: string, offset: number, length: number): Promise<TailReply> {
    return this.call('supervisor.tailProcessStdoutLog', name, offset, length);
  }

  tailProcessStderrLog(name: string, offset: number, length: number): Promise<TailReply> {
    return this.call('supervisor.tailProcessStderrLog', name, offset, length);
  }

  clearLog(): Promise<true> {
    return this.call('supervisor.clearLog');
  }

  clearProcessLogs(name: string): Promise<true> {
    return this.call('supervisor.clearProcessLogs', name);
  }

  clearAllProcessLogs(): Promise<ProcessResult[]> {
    return this.call('supervisor.clearAllProcessLogs');
  }

  /** Compares the config files with what is in use, and changes no process. */
  async reloadConfig(): Promise<ConfigChanges> {
    const [[added, changed, removed]] = await this.call<[[string[], string[], string[]]]>('supervisor.reloadConfig');
    return { added, changed, removed };
  }

  /** Only what follows `offset`; a negative one counts from the end. Supervisor itself lacks this method. */
  tailLog(name: string, channel: LogChannel, offset: number, length: number): Promise<LogTail> {
    return this.call('extended.tailLog', name, channel, offset, length);
  }

  /** Gives the names of the processes that came and went. Supervisor itself lacks this method and the next three. */
  scale(program: string, numprocs: number): Promise<{ added: string[]; removed: string[] }> {
    return this.call('extended.scale', program, numprocs);
  }

  disable(name: string): Promise<string[]> {
    return this.call('extended.disable', name);
  }

  enable(name: string): Promise<string[]> {
    return this.call('extended.enable', name);
  }

  /** Gives the processes that have not been in the state by the timeout, or when one of them is FATAL. */
  waitForState(name: string, state: string, seconds: number): Promise<ProcessInfo[]> {
    return this.call('extended.waitForState', name, state, seconds);
  }

  listMethods(): Promise<string[]> {
    return this.call('system.listMethods');
  }
}
