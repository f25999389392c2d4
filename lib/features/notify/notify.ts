// Listens to programs as systemd does: the protocol of sd_notify(3).
import { errorMessage } from '../../os/errors';
import type { Launch } from '../../process/launch';
import type { ManagedProcess } from '../../process/managed-process';
import type { KeepDescriptor } from '../../process/saved';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { whilePresent, whileRunning } from '../support/each-process';
import { NotifyChannel } from './channel';
import type { StoredChannel, StoredChannels } from './format';
import { awaitReady } from './ready';
import { runWatchdog } from './watchdog';

export class Notifications implements Feature {
  readonly #channels = new Map<ManagedProcess, NotifyChannel>();
  /** From the hand-over, until its processes have been added. */
  #saved = new Map<string, StoredChannel>();
  readonly #supervisor: Supervisor;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    whilePresent(
      supervisor,
      (settings) => settings.notify,
      (process) => this.#add(process),
    );
    whileRunning(
      supervisor,
      (settings) => settings.notify,
      (process) => runWatchdog(supervisor, process, this.#channelOf(process)),
    );
    supervisor.addHooks({
      recorded: (process) => this.#channels.get(process)?.followRun(),
      beforeSpawn: (process) => {
        this.#channels.get(process)?.open();
        return undefined;
      },
      adjustLaunch: (process, launch) => this.#adjustLaunch(process, launch),
      untilReady: (process, cancelled) => {
        const { ready } = process.settings;
        if (ready?.check.kind !== 'notify') return undefined;
        const { clock } = supervisor;
        return awaitReady(process, this.#channelOf(process), { clock, timeout: ready.timeout, cancelled });
      },
      // An exit can be noticed before the READY=1 that was sent just ahead of it.
      postponesExit: (process) => {
        if (process.settings.ready?.check.kind !== 'notify') return false;
        this.#channelOf(process).catchUp();
        return this.#channelOf(process).report.isReady === true;
      },
    });
  }

  save(keep: KeepDescriptor): StoredChannels {
    const saved = [...this.#channels].map(([{ fullName }, channel]) => [fullName, channel.save(keep)] as const);
    return saved.length > 0 ? new Map(saved) : undefined;
  }

  restore(saved: StoredChannels): void {
    this.#saved = new Map(saved);
  }

  #add(process: ManagedProcess): () => void {
    const { log } = this.#supervisor;
    const channel = new NotifyChannel(process, log, this.#saved.get(process.fullName));
    this.#saved.delete(process.fullName);
    this.#channels.set(process, channel);
    try {
      if (process.pid !== 0) channel.open();
    } catch (error) {
      log.write('error', `cannot hear from ${process.fullName}: ${errorMessage(error)}`);
    }
    return () => {
      channel.close();
      this.#channels.delete(process);
    };
  }

  #channelOf(process: ManagedProcess): NotifyChannel {
    const channel = this.#channels.get(process);
    if (!channel) throw new Error(`internal error: ${process.fullName} has no channel for notifications`);
    return channel;
  }

  #adjustLaunch(process: ManagedProcess, launch: Launch): void {
    const address = this.#channels.get(process)?.address;
    if (address === undefined || launch.forHelper) return;
    launch.environment.set('NOTIFY_SOCKET', address);
    const watchdog = process.settings.notify?.watchdog;
    if (watchdog === undefined) return;
    launch.environment.set('WATCHDOG_USEC', String(Math.round(watchdog * 1e6)));
    launch.pidVariables.push('WATCHDOG_PID');
  }
}

export const attach = (supervisor: Supervisor): Notifications => new Notifications(supervisor);
