import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { packagePath } from '../../lib/os/installation';
import { allPids, readProcessStat } from '../../lib/os/procfs';
import { SupervisorClient } from '../../rpc/client/client';
import { until, type Workspace } from '../support/workspace';

/** The daemon under test, and whichever replaces it. */
export class SoakedDaemon {
  #process: ChildProcess | undefined;
  readonly #url: string;
  readonly #workspace: Workspace;
  readonly #config: string;

  constructor(workspace: Workspace, config: string) {
    this.#workspace = workspace;
    this.#config = config;
    this.#url = `unix://${workspace.path('socket')}`;
  }

  get pid(): number {
    if (this.#process?.pid === undefined) throw new Error('the daemon was not launched');
    return this.#process.pid;
  }

  get descriptors(): number {
    return readdirSync(`/proc/${this.pid}/fd`).length;
  }

  get zombies(): number[] {
    return allPids().filter((pid) =>
      [readProcessStat(pid)].some((stat) => stat?.parent === this.pid && stat.state === 'Z'),
    );
  }

  async withClient<T>(work: (client: SupervisorClient) => Promise<T>): Promise<T> {
    const client = new SupervisorClient({ url: this.#url, timeout: 60_000 });
    try {
      return await work(client);
    } finally {
      client.close();
    }
  }

  async launch(): Promise<void> {
    this.#process = this.#workspace.spawn(packagePath('bin/supervisord'), ['-c', this.#config]);
    await this.answers();
  }

  async answers(): Promise<void> {
    await until(async () => this.#hasEnded || this.withClient((client) => client.getState()), 'the daemon to answer');
    if (this.#hasEnded) throw new Error('the daemon ended unasked');
  }

  control(...args: string[]): Promise<void> {
    return this.#workspace.run(packagePath('bin/supervisorctl'), ['-c', this.#config, ...args]);
  }

  /** Resolves with the exit code. */
  async end(how: () => unknown): Promise<unknown> {
    const exited = this.#process && once(this.#process, 'exit');
    await how();
    return (await exited)?.[0];
  }

  get #hasEnded(): boolean {
    return this.#process?.exitCode !== null || this.#process.signalCode !== null;
  }
}
