import { once } from 'node:events';
import { readFileSync, readlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { freePort, program } from '../../../support/daemon';
import { onCleanup } from '../../../support/scratch';
import { node } from '../support';

export const server = (listen, keys = {}, version = 'v1') =>
  program('web', node(`${join(__dirname, 'server.js')} ${version}`), { listen, ...keys });

export const pool = (numprocs) => ({ numprocs, process_name: 'w%(process_num)d' });

/** An address of each kind: as `listen` takes it, and as node:net does. */
export async function addressOf(kind, files) {
  if (kind === 'unix') return { url: 'unix://@DIR@/web.sock', to: { path: files.path('web.sock') } };
  const port = await freePort();
  return { url: `tcp://127.0.0.1:${port}`, to: { host: '127.0.0.1', port } };
}

/** Resolves once the kernel has the connection. `answer` waits for a program to accept it. */
export async function queue(to) {
  const socket = connect(to);
  onCleanup(() => socket.destroy());
  await once(socket, 'connect');
  const answer = text(socket).then((reply) => JSON.parse(reply));
  answer.catch(() => undefined);
  return { answer };
}

export const ask = async (to) => (await queue(to)).answer;

export const isRefused = (to) =>
  queue(to).then(
    () => false,
    ({ code }) => code === 'ECONNREFUSED' || code === 'ENOENT',
  );

/** Listens there itself, until the test ends or it is closed. */
export async function occupy(to) {
  const other = createServer((connection) => connection.destroy());
  onCleanup(() => other.close());
  await once(other.listen(to), 'listening');
  return other;
}

export const socketOf = (pid, fd = 3) => readlinkSync(`/proc/${pid}/fd/${fd}`);

export const isBlocking = (pid) =>
  (parseInt(/flags:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/fdinfo/3`, 'utf8'))[1], 8) & 0o4000) === 0;
