// Ports for servers that bind some time after they are configured, while other specs run beside them.
import { randomInt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type ListenOptions, type Server } from 'node:net';
import { onCleanup } from './scratch';

const LOWEST = 10_000;

function tryListen(address: ListenOptions): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer().unref();
    server.on('error', () => resolve(undefined)).listen(address, () => resolve(server));
  });
}

const close = (server: Server) => new Promise((resolve) => server.close(resolve));

async function isUnused(port: number): Promise<boolean> {
  const server = await tryListen({ host: '127.0.0.1', port });
  if (server) await close(server);
  return server !== undefined;
}

/** The kernel hands out the ports of this range by itself, to any connection and to whoever binds port 0. */
function isEphemeral(port: number): boolean {
  const [first = 0, last = 0] = readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8').split('\t').map(Number);
  return port + 1 >= first && port <= last;
}

/**
 * A port on loopback that, like the one after it, is the current test's alone. An abstract socket is the lock that
 * keeps other specs off it, since the kernel releases that however its holder ends.
 */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 1000; attempt++) {
    const port = 2 * randomInt(LOWEST / 2, 2 ** 15);
    const lock = isEphemeral(port) ? undefined : await tryListen({ path: `\0supervisord-ts spec port ${port}` });
    if (!lock) continue;
    onCleanup(() => close(lock));
    if ((await isUnused(port)) && (await isUnused(port + 1))) return port;
  }
  throw new Error(`found no free port from ${LOWEST} up that is outside net.ipv4.ip_local_port_range`);
}
