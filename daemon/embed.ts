import { loadConfig } from '../lib/config/load';
import { plainEvent, type PlainEvent } from '../lib/events/plain-event';
import type { Cancel } from '../lib/os/clock';
import type { Supervisor } from '../lib/supervisor/supervisor';
import { Service } from './service';

export interface EmbeddedSupervisor {
  /** Calls a method without a socket, such as `supervisor.getAllProcessInfo`. Rejects with its Fault. */
  call(method: string, ...params: unknown[]): Promise<unknown>;
  /** Stops every program in order and closes the servers. */
  stop(): Promise<void>;
  /** Resolves with the daemon's exit code, however the shutdown came about. */
  readonly ended: Promise<number>;
}

export interface EmbedOptions {
  readonly configFile: string;
  /** Hears the events named in `events`, from the first one on and across reloads. */
  readonly onEvent?: (event: PlainEvent) => void;
  /** Names as in `events=`. By default, all of them. */
  readonly events?: readonly string[];
}

/**
 * Runs a supervisor inside this process, on its main thread. It leaves the process itself alone: no daemonising,
 * pidfile, change of user or signal handling. It waits only for its own children, so `child_process` keeps working.
 */
export async function embed({ configFile, onEvent, events = ['EVENT'] }: EmbedOptions): Promise<EmbeddedSupervisor> {
  const request = { file: configFile, cwd: process.cwd() };
  const readConfig = () => loadConfig(request);
  const config = await readConfig();
  const subscribe = (supervisor: Supervisor): Cancel | undefined =>
    onEvent && supervisor.events.subscribeTo(events, (event) => onEvent(plainEvent(event)));
  const service = new Service({ readConfig, childLimits: {}, beforePrograms: subscribe });
  await service.start(config);
  const ended = service.ended.then(({ exitCode }) => exitCode);
  return {
    call: (method, ...params) => service.context.methods.callAsync(service.context, method, params),
    async stop() {
      service.shutdown();
      await ended;
    },
    ended,
  };
}
