import { constants } from 'node:fs';
import type { Config, ServerSettings } from '../lib/config/settings';
import type { FixedConfig } from '../lib/formats/config';
import { errorCode, errorMessage } from '../lib/os/errors';
import { accessSync } from '../lib/os/fs';
import { isLoopback } from '../lib/os/sockets';
import { Supervisor, type DaemonResources } from '../lib/supervisor/supervisor';
import { ServerContext } from '../rpc/http/server-context';
import { addInterfaces } from '../rpc/interfaces';
import type { CallContext, DaemonControl } from '../rpc/methods/method';
import { MethodTable } from '../rpc/methods/method-table';

/** A supervisor with its methods and servers. A reload prepares the next one whole before it stops this one. */
export interface Generation {
  readonly context: CallContext;
  readonly serverContexts: readonly ServerContext[];
  readonly startedWith: FixedConfig;
}

export interface GenerationOptions {
  readonly beforeFeatures?: (supervisor: Supervisor) => Promise<void>;
  readonly isReload?: boolean;
}

function checkAutoLogs({ daemon, groups }: Config): void {
  const processes = groups.flatMap((group) => group.programs.flatMap((program) => program.processes));
  if (!processes.some(({ stdout, stderr }) => stdout.logfile.kind === 'auto' || stderr.logfile.kind === 'auto')) return;
  try {
    accessSync(daemon.childlogdir, constants.W_OK);
  } catch (error) {
    throw new Error(`Cannot create AUTO logs in childlogdir ${daemon.childlogdir}: ${errorCode(error) ?? ''}`);
  }
}

function createSupervisor(config: Config, resources: DaemonResources): Supervisor {
  try {
    return new Supervisor(config, resources);
  } catch (error) {
    throw new Error(`Cannot open the logfile ${config.daemon.logfile}: ${errorCode(error) ?? errorMessage(error)}`);
  }
}

/** Starts nothing, and leaves nothing behind if it fails. */
export async function prepareGeneration(
  config: Config,
  resources: DaemonResources,
  daemon: DaemonControl,
  { beforeFeatures, isReload }: GenerationOptions = {},
): Promise<Generation> {
  checkAutoLogs(config);
  const supervisor = createSupervisor(config, resources);
  const context = { supervisor, daemon, methods: new MethodTable(), readonly: false };
  try {
    await beforeFeatures?.(supervisor);
    await supervisor.accept(config);
    if (isReload) for (const feature of supervisor.features) feature.reserve?.();
    await addInterfaces(config.rpcInterfaces, context);
    const { file, projectDir, daemon: settings, servers, rpcInterfaces } = config;
    const serverContexts = await Promise.all(servers.map((server) => ServerContext.create(server, context)));
    return { context, serverContexts, startedWith: { file, projectDir, daemon: settings, servers, rpcInterfaces } };
  } catch (error) {
    await discardGeneration({ context });
    throw error;
  }
}

export async function discardGeneration({ context: { supervisor } }: Pick<Generation, 'context'>): Promise<void> {
  await supervisor.close();
  await supervisor.log.close();
}

function isExposed({ address }: ServerSettings): boolean {
  return address.kind === 'inet' && !isLoopback(address);
}

export function logServers({ config, log }: Supervisor): void {
  for (const server of config.servers) {
    for (const { name } of config.rpcInterfaces) log.write('info', `RPC interface '${name}' initialized`);
    if (server.credentials) continue;
    log.write('critical', `Server '${server.section}' running without any HTTP authentication checking`);
    if (!isExposed(server)) continue;
    const advice = 'set username and password, or listen on 127.0.0.1';
    log.write('warn', `Server '${server.section}' has no password and is open to other machines: ${advice}`);
  }
}
