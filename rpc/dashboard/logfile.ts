import { pipeline } from 'node:stream/promises';
import { statIfPresent } from '../../lib/logs/files';
import { errorMessage } from '../../lib/os/errors';
import { createReadStream } from '../../lib/os/fs';
import { queryOf, refuse, type Exchange } from '../http/exchange';
import { logNamed, type LogSource } from '../methods/logs';

/** /logfile?name=NAME&channel=CHANNEL: a whole log, byte for byte, as a download. */
export async function serveLogfile(exchange: Exchange): Promise<void> {
  const { response, context } = exchange;
  const query = queryOf(exchange);
  const [name, channel] = [query.get('name') ?? '', query.get('channel') ?? 'stdout'];
  let source: LogSource;
  try {
    source = logNamed(context.supervisor, name, channel);
  } catch (error) {
    return refuse(response, { status: 404, reason: errorMessage(error) });
  }
  await source.flush();
  const stats = source.logfile === undefined ? undefined : await statIfPresent(source.logfile);
  if (!source.logfile || !stats?.isFile()) return refuse(response, { status: 404, reason: 'there is no log file' });
  const filename = channel === 'main' ? 'supervisord' : `${name.replace(/[^\w.-]/g, '_')}-${channel}`;
  // Without a length, since the file may be rotated or cleared while it is read.
  response.writeHead(200, {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': `attachment; filename="${filename}.log"`,
    'Cache-Control': 'no-store',
  });
  // The headers have gone out, so cutting the connection is the only way left to report a failure.
  await pipeline(createReadStream(source.logfile, { end: Math.max(stats.size - 1, 0) }), response).catch(
    () => undefined,
  );
}
