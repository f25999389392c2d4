import { CLUSTER } from '../../lib/features/table';
import { refuse, type RouteHandler } from '../http/exchange';
import { serveXmlRpc } from './xmlrpc-route';

const inCluster =
  (load: () => Promise<RouteHandler>): RouteHandler =>
  async (exchange) =>
    exchange.context.supervisor.attached(CLUSTER)
      ? (await load())(exchange)
      : refuse(exchange.response, { status: 404 });

/** The first route that matches a path serves it. All but XML-RPC are loaded when first asked for. */
export const ROUTES: readonly (readonly [path: RegExp, handler: RouteHandler])[] = [
  [/^\/RPC2/, serveXmlRpc],
  [/^\/(main)?logtail(\/|$)/, async (exchange) => (await import('./logtail-route')).serveLogtail(exchange)],
  [/^\/api(\/|$)/, async (exchange) => (await import('../api/route')).serveApi(exchange)],
  [/^\/events$/, async (exchange) => (await import('../events/route')).serveEvents(exchange)],
  [/^\/metrics$/, async (exchange) => (await import('../metrics/route')).serveMetrics(exchange)],
  [/^\/(ok\.html|healthz)$/, async (exchange) => (await import('../metrics/probes')).serveProbe(exchange)],
  [/^\/((index|tail)\.html)?$/, async (exchange) => (await import('../dashboard/route')).servePage(exchange)],
  [/^\/assets\//, async (exchange) => (await import('../dashboard/assets')).serveAsset(exchange)],
  [/^\/logfile$/, async (exchange) => (await import('../dashboard/logfile')).serveLogfile(exchange)],
  [/^\/(supvisors|supervisor|system)\//, inCluster(async () => (await import('../supvisors/rest')).serveRest)],
  [/^\/instances\//, inCluster(async () => (await import('../supvisors/forwarding')).serveForwarded)],
];
