import { reply, type Exchange } from '../http/exchange';

/** /ok.html says that the daemon answers; /healthz, that no process is FATAL. */
export function serveProbe({ response, path, context: { supervisor } }: Exchange): void {
  const fatal = supervisor.processes.filter(({ state }) => state === 'FATAL');
  const troubles = supervisor.shuttingDown ? ['SHUTDOWN_STATE\n'] : fatal.map(({ fullName }) => `FATAL ${fullName}\n`);
  const fails = path === '/healthz' && troubles.length > 0;
  response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
  reply(response, fails ? 503 : 200, 'text/plain; charset=utf-8', fails ? troubles.join('') : 'OK');
}
