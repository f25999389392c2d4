// The dashboard's page. It has the address of Supervisor's page, and so also serves that page's action links.
import type { IncomingMessage } from 'node:http';
import { queryOf, refuse, withBody, type Exchange } from '../http/exchange';
import { ReadOnlyFault } from '../methods/method-table';
import { toFault } from '../methods/to-fault';
import { escapeXml } from '../xmlrpc/encode';
import { callerFor, describeFault, LEGACY_ACTIONS } from './legacy-actions';
import { replyPage } from './page';

const LEAST_TAIL_BYTES = 1024;

async function readForm(exchange: Exchange): Promise<URLSearchParams> {
  const { method, headers } = exchange.request;
  if (method !== 'POST' || headers['content-length'] === undefined) return queryOf(exchange);
  const body = await new Promise<Buffer>((resolve) => withBody(exchange, resolve));
  return new URLSearchParams([...queryOf(exchange), ...new URLSearchParams(body.toString())]);
}

/**
 * Over plain HTTP, a GET from a page that suppresses its Referer has no header that names its origin, so the browser
 * guard lets it in. It still has the browser's Accept-Language, which scripts either do not send, or send together with
 * Sec-Fetch-Mode.
 */
function mayBeFromHiddenPage({ method, headers }: IncomingMessage): boolean {
  const mark = headers.origin ?? headers.referer ?? headers['sec-fetch-mode'];
  return method === 'GET' && mark === undefined && headers['accept-language'] !== undefined;
}

async function serveAction({ request, response, context }: Exchange, action: string, name: string): Promise<void> {
  const run = LEGACY_ACTIONS.get(action);
  if (!run)
    return refuse(response, { status: 400, reason: `the actions are ${[...LEGACY_ACTIONS.keys()].join(', ')}` });
  // Sec-Purpose marks a prefetch, as while an address is being typed, which must not run the action.
  if ((request.method !== 'GET' && request.method !== 'POST') || request.headers['sec-purpose'] !== undefined) {
    return refuse(response, { status: 405, headers: { Allow: 'GET, POST' } });
  }
  if (mayBeFromHiddenPage(request)) {
    return refuse(response, { status: 403, reason: 'the request may come from a page of another site; POST it' });
  }
  let message: string;
  try {
    message = await run(callerFor(context), name);
  } catch (error) {
    if (error instanceof ReadOnlyFault) return refuse(response, { status: 403, reason: 'this user is read-only' });
    message = describeFault(toFault(error, `the action ${action}`, context.supervisor.log), name);
  }
  const location = `./?message=${encodeURIComponent(message.slice(0, 1000).replace(/[\ud800-\udbff]$/, ''))}`;
  response.writeHead(301, { Location: location, 'Cache-Control': 'no-store', 'Content-Length': 0 }).end();
}

async function serveTail({ response, context }: Exchange, name: string, limit: string): Promise<void> {
  const bytes = Math.max(/^\d{1,15}$/.test(limit) ? Number(limit) : 0, LEAST_TAIL_BYTES);
  const explain = (error: unknown) => {
    const fault = toFault(error, 'tail.html', context.supervisor.log);
    return fault.is('NO_FILE') ? `No file for ${name}` : `ERROR: unexpected rpc fault [${fault.code}] ${fault.message}`;
  };
  const read = () => callerFor(context)('supervisor.readProcessStdoutLog', name, -bytes, 0).catch(explain);
  const page = [
    `<!doctype html><meta name="color-scheme" content="light dark">`,
    `<title>Supervisor tail of process ${escapeXml(name)}</title>`,
    `<pre>${escapeXml(name === '' ? 'No process name found' : await read())}</pre>`,
    `<a href="">Refresh</a> <a href="./#/process/${encodeURIComponent(name)}">Follow it in the dashboard</a>`,
  ];
  replyPage(response, 'text/html', page.join('\n'));
}

export async function servePage(exchange: Exchange): Promise<void> {
  const form = await readForm(exchange);
  const [name, action] = [form.get('processname') ?? '', form.get('action')];
  if (exchange.path === '/tail.html') return serveTail(exchange, name, form.get('limit') ?? '');
  if (action) return serveAction(exchange, action, name);
  (await import('./assets')).serveAsset(exchange, 'index.html');
}
