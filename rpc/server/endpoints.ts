import { closeSync } from 'node:fs';
import type { ServerSettings } from '../../lib/config/settings';
import { toBytes } from '../../lib/os/bytes';
import { writeSome } from '../../lib/os/descriptors';
import { ERRNO, errorCode, errorMessage } from '../../lib/os/errors';
import { SocketFile } from '../../lib/os/socket-file';
import { listenerAt, listenOn, setSocketAccess, socketUrl, type SocketAddress } from '../../lib/os/sockets';
import type { KeepDescriptor } from '../../lib/process/saved';
import { SocketKeeper } from '../../lib/supervisor/socket-keeper';
import type { ServerContext } from '../http/server-context';
import { MAX_CONNECTIONS } from '../limits';
import type { HttpServer } from './server';

export interface SavedEndpoint {
  readonly address: SocketAddress;
  readonly fd: number;
  /** Established, and between requests. */
  readonly connections: number[];
}

interface Endpoint extends SavedEndpoint {
  address: SocketAddress;
  fd: number;
  keeper: SocketKeeper | undefined;
  server: HttpServer | undefined;
}

const keyOf = (address: SocketAddress) => (address.kind === 'unix' ? address.path : `${address.host}:${address.port}`);

/** The daemon's listening sockets. One that a reload keeps is never closed, so no client is turned away. */
export class Endpoints {
  readonly #open = new Map<string, Endpoint>();

  /** Binds the addresses that are new, without serving them yet. Throws if one of them cannot be had. */
  reserve(servers: readonly ServerSettings[]): void {
    const wanted = new Set(servers.map(({ address }) => keyOf(address)));
    const leaving = [...this.#open].filter(([key]) => !wanted.has(key)).map(([, { address }]) => address);
    for (const server of servers) {
      const { address } = server;
      // The same port on another interface may be free only once we let go of it.
      const waits = address.kind === 'inet' && leaving.some((old) => old.kind === 'inet' && old.port === address.port);
      if (!waits) this.#bind(server);
    }
  }

  releaseReserved(): void {
    this.#closeIf(({ server }) => server === undefined);
  }

  /** Call this before the new programs start, so that subscribers on the sockets that are kept miss no event. */
  reload(serverContexts: readonly ServerContext[]): void {
    for (const serverContext of serverContexts)
      this.#open.get(keyOf(serverContext.settings.address))?.server?.reload(serverContext);
  }

  /** Serves exactly these from now on. */
  async serve(serverContexts: readonly ServerContext[]): Promise<void> {
    const wanted = new Set(serverContexts.map(({ settings }) => keyOf(settings.address)));
    this.#closeIf(({ address }) => !wanted.has(keyOf(address)));
    for (const serverContext of serverContexts) {
      const { HttpServer } = await import('./server');
      const { address } = serverContext.settings;
      try {
        const endpoint = this.#bind(serverContext.settings);
        const { server, keeper } = endpoint;
        endpoint.address = address;
        if (!server) endpoint.server = new HttpServer(endpoint.fd, serverContext, endpoint.connections.splice(0));
        keeper?.keep(serverContext.context.supervisor);
        if (server && address.kind === 'unix' && keeper?.isInPlace) setSocketAccess(address);
      } catch (error) {
        serverContext.context.supervisor.log.write('critical', errorMessage(error));
      }
    }
  }

  /** Brings back the files of unix sockets, and their directories, where they are gone. */
  checkFiles(): void {
    for (const { keeper } of this.#open.values()) keeper?.check();
  }

  /** While held, connections are accepted and their requests are left unread. */
  hold(held: boolean): void {
    for (const { server } of this.#open.values()) server?.hold(held);
  }

  get isBusy(): boolean {
    return [...this.#open.values()].some(({ server }) => server?.connectionTracker.isBusy);
  }

  save(keep: KeepDescriptor): SavedEndpoint[] {
    return [...this.#open.values()].map(({ address, fd, server }) => ({
      address,
      fd: keep(fd),
      connections: server?.idleDescriptors.map(keep) ?? [],
    }));
  }

  restore(saved: readonly SavedEndpoint[]): void {
    for (const endpoint of saved) this.#register(endpoint, leadsToUs(endpoint.address));
  }

  close(): void {
    this.#closeIf(() => true);
  }

  #bind(server: ServerSettings): Endpoint {
    const { address } = server;
    const known = this.#open.get(keyOf(address));
    if (known) return known;
    try {
      const onStale = (path: string) => writeSome(2, toBytes(`Unlinking stale socket ${path}\n`));
      const fd = listenOn(address, { backlog: MAX_CONNECTIONS, onStale });
      return this.#register({ address, fd, connections: [] }, true);
    } catch (error) {
      const place = `[${server.section}] at ${socketUrl(address, 'http')}`;
      throw new Error(`${explain(error)}\n  in ${place}`, { cause: error });
    }
  }

  #register(socket: SavedEndpoint, isReachable: boolean): Endpoint {
    const { address } = socket;
    const endpoint: Endpoint = { ...socket, keeper: undefined, server: undefined };
    if (address.kind === 'unix') {
      const bindAgain = () => {
        endpoint.fd = listenOn(endpoint.address, { backlog: MAX_CONNECTIONS });
        endpoint.server?.replaceListener(endpoint.fd);
      };
      const file = isReachable ? new SocketFile(address.path) : undefined;
      endpoint.keeper = new SocketKeeper({ path: address.path, file, bindAgain, method: 'watch' });
    }
    this.#open.set(keyOf(address), endpoint);
    return endpoint;
  }

  #closeIf(test: (endpoint: Endpoint) => boolean): void {
    for (const [key, endpoint] of this.#open) {
      if (!test(endpoint)) continue;
      this.#open.delete(key);
      endpoint.keeper?.close();
      if (endpoint.server) endpoint.server.close();
      else closeSync(endpoint.fd);
    }
  }
}

/** For a socket from before an upgrade, whose path may have been taken meanwhile. The benefit of any doubt is ours. */
function leadsToUs(address: SocketAddress): boolean {
  if (address.kind !== 'unix') return true;
  const listener = listenerAt(address.path);
  return listener < 0 ? listener !== -ERRNO.ECONNREFUSED : listener === process.pid;
}

function explain(error: unknown): string {
  const code = errorCode(error);
  if (code === 'EADDRINUSE') {
    return (
      'Another program is already listening on a port that one of our HTTP servers is configured to use.  ' +
      'Shut this program down first before starting supervisord.'
    );
  }
  const { errno = 0, syscall } = error as NodeJS.ErrnoException;
  if (syscall === 'chown') return `Not permitted to chown the socket (${code ?? ''}): check its chown setting`;
  return `Cannot open an HTTP server: socket.error reported errno.${code ?? ''} (${Math.abs(errno)})`;
}
