import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { freePort } from './daemon';
import { onCleanup } from './scratch';

/** An HTTP proxy to a port. `cut` answers 504 to the waiting calls that have the text in their path or body. */
export async function startProxy(target: number) {
  const waiting = new Map<() => void, string>();
  const server = createServer((incoming, response) => {
    const { method, url: path = '', headers } = incoming;
    const outgoing = request({ host: '127.0.0.1', port: target, method, path, headers, agent: false }, (reply) => {
      waiting.delete(cut);
      reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers));
    });
    const cut = () => void outgoing.destroy();
    outgoing.on('error', () => (response.headersSent ? response.destroy() : response.writeHead(504).end()));
    buffer(incoming).then((body) => {
      waiting.set(cut, path + body.toString());
      outgoing.end(body);
    }, cut);
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onCleanup(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${port}`,
    cut(text: string): void {
      const cuts = [...waiting].filter(([, call]) => call.includes(text));
      if (cuts.length === 0) throw new Error(`no call with ${text} is waiting`);
      for (const [cut] of cuts) cut();
    },
  };
}
