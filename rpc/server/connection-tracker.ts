import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Knows which connections are between requests, and can leave their next request unread. */
export class ConnectionTracker {
  /** The response being made, or how much had been read when the last one was finished. */
  readonly #progress = new Map<Socket, ServerResponse | number>();
  #held = false;

  opened(socket: Socket): void {
    socket.on('close', () => this.#progress.delete(socket));
    this.#markIdle(socket);
  }

  requested({ socket }: IncomingMessage, response: ServerResponse): void {
    this.#progress.set(socket, response);
    response.on('finish', () => {
      if (this.#progress.get(socket) === response) this.#markIdle(socket);
    });
  }

  hold(held: boolean): void {
    this.#held = held;
    for (const socket of this.idle) {
      if (held) socket.pause();
      else socket.resume();
    }
  }

  get idle(): Socket[] {
    return [...this.#progress]
      .filter(([socket, progress]) => progress === socket.bytesRead && socket.readable && socket.writable)
      .map(([socket]) => socket);
  }

  /** Whether a request is still arriving or waits for its answer. Streams, which never end, do not count. */
  get isBusy(): boolean {
    return [...this.#progress].some(([socket, progress]) =>
      typeof progress === 'number'
        ? progress !== socket.bytesRead && socket.writable
        : progress.writableEnded || !(progress.headersSent || progress.req.headers.upgrade),
    );
  }

  #markIdle(socket: Socket): void {
    this.#progress.set(socket, socket.bytesRead);
    if (this.#held) socket.pause();
  }
}
