import { once } from 'node:events';
import { statIfPresent } from '../../lib/logs/files';
import { followLog } from '../../lib/logs/follow-log';
import { refuse, type Exchange } from '../http/exchange';
import { activityLog, logNamed, type LogSource } from '../methods/logs';

const BACKLOG_BYTES = 1024;

function requestedLog({ path, context }: Exchange): LogSource | undefined {
  try {
    const [, route, name = '', channel = 'stdout'] = decodeURIComponent(path).split('/');
    return route === 'mainlogtail' ? activityLog(context.supervisor) : logNamed(context.supervisor, name, channel);
  } catch {
    return undefined;
  }
}

/** /logtail/NAME/CHANNEL and /mainlogtail: the end of a log, and then all that is added to it. */
export async function serveLogtail(exchange: Exchange): Promise<void> {
  const { request, response, server } = exchange;
  if (request.method !== 'GET') return refuse(response, { status: 400 });
  const gone = new AbortController();
  const leave = () => gone.abort();
  response.once('close', leave);
  request.socket.once('end', leave);
  // A reload can change the password, and the names of AUTO logs. Supervisor ends the stream there too.
  server.onReload.add(leave);
  response.once('close', () => server.onReload.delete(leave));

  const source = requestedLog(exchange);
  await source?.flush();
  const stats = source?.logfile === undefined ? undefined : await statIfPresent(source.logfile);
  if (!source?.logfile || !stats?.isFile()) return refuse(response, { status: 404 });
  response.writeHead(200, {
    'Content-Type': 'text/plain;charset=utf-8',
    'Last-Modified': stats.mtime.toUTCString(),
    'X-Content-Type-Options': 'nosniff',
    'X-Accel-Buffering': 'no',
  });
  response.flushHeaders();
  for await (const text of followLog(source.logfile, BACKLOG_BYTES, gone.signal)) {
    if (!response.write(text)) await once(response, 'drain', { signal: gone.signal }).catch(leave);
  }
  response.destroy();
}
