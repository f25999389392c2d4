import type { Config } from '../../../lib/config/settings';
import type { ClusterSettings } from '../../../lib/features/cluster/config/settings';
import { loadOptional } from '../../../lib/features/cluster/optional-package';
import { after, type Cancel } from '../../../lib/os/clock';
import { errorMessage } from '../../../lib/os/errors';
import { isLoopback, socketUrl, type InetAddress } from '../../../lib/os/sockets';
import type { CallContext } from '../../methods/method';
import { clusterOf } from '../registry';
import { followStatistics } from './statistics';
import { CHANGE_HEADERS, STATISTICS_HEADERS, type EventTransport, type Header, type OpenTransport } from './transport';

const RETRY_MILLISECONDS = 1000;
const LAST_PORT = 65_535;

interface LinkPlan {
  readonly address: InetAddress;
  readonly url: string;
  readonly open: OpenTransport;
}

/** The link asks for no password, so by default it binds the same host as the HTTP server. */
function addressOf({ event_host, event_port }: ClusterSettings['options'], { servers }: Config): InetAddress {
  const [http] = servers.flatMap(({ address }) => (address.kind === 'inet' ? address : []));
  const port = event_port ?? (http && http.port < LAST_PORT ? http.port + 1 : undefined);
  if (port === undefined)
    throw new Error('event_link needs event_port, or an [inet_http_server] whose port it follows');
  if (port === http?.port) throw new Error(`event_port: ${port} is the port of [inet_http_server]`);
  const host = event_host?.replace(/^\[(.*)\]$/, '$1') ?? http?.host ?? '127.0.0.1';
  return { kind: 'inet', host: host === '*' ? '' : host, port };
}

async function planLink(options: ClusterSettings['options'], config: Config): Promise<LinkPlan> {
  const address = addressOf(options, config);
  if (options.event_link === 'WS') {
    return { address, url: socketUrl(address, 'ws'), open: (await import('./websocket')).openWebSockets };
  }
  const library = await loadOptional('event_link=ZMQ', 'zeromq', () => import('zeromq'));
  const { openZeroMq } = await import('./zeromq');
  return { address, url: socketUrl(address, 'tcp'), open: (given) => openZeroMq(library, given) };
}

interface Source {
  readonly headers: readonly Header[];
  readonly start: () => Cancel;
  stop?: Cancel;
}

/** The event interface of one generation. A source of events runs only while somebody subscribes to it. */
class EventLink {
  readonly #sources: readonly Source[];
  #transport: EventTransport | undefined;
  #opening: Promise<void> | undefined;
  #cancelRetry: Cancel | undefined;
  readonly #context: CallContext;
  readonly #plan: LinkPlan;

  constructor(context: CallContext, plan: LinkPlan) {
    this.#context = context;
    this.#plan = plan;
    const publish: EventTransport['publish'] = (message) => this.#transport?.publish(message);
    this.#sources = [
      { headers: CHANGE_HEADERS, start: () => clusterOf(context).subscribe(publish) },
      { headers: STATISTICS_HEADERS, start: () => followStatistics(context, publish) },
    ];
  }

  /** Keeps trying if the port is taken, instead of failing the daemon: programs matter more than their events. */
  open(): void {
    this.#opening = this.#bind().catch((error: unknown) => {
      const problem = `cluster: cannot publish events on ${this.#plan.url}, and will keep trying: ${errorMessage(error)}`;
      if (!this.#cancelRetry) clusterOf(this.#context).log.write('error', problem);
      this.#cancelRetry = after(RETRY_MILLISECONDS, () => this.open());
    });
  }

  async close(): Promise<void> {
    await this.#opening;
    this.#cancelRetry?.();
    this.#transport?.close();
    this.#transport = undefined;
    this.#startOrStopSources();
  }

  async #bind(): Promise<void> {
    const { address, url, open } = this.#plan;
    const { log } = clusterOf(this.#context);
    this.#transport = await open({ address, log, onDemand: () => this.#startOrStopSources() });
    this.#startOrStopSources();
    log.write('info', `cluster: publishing events on ${url}`);
    if (isLoopback(address)) return;
    log.write('warn', 'cluster: the events need no password and are open to other machines: see event_host');
  }

  #startOrStopSources(): void {
    for (const source of this.#sources) {
      const isWanted = source.headers.some((header) => this.#transport?.isWanted(header));
      if (!isWanted) source.stop?.();
      source.stop = isWanted ? (source.stop ?? source.start()) : undefined;
    }
  }
}

/** Loads what the link needs, and gives a function that adds it to a generation. */
export async function prepareLink(options: ClusterSettings['options'], config: Config) {
  const plan = await planLink(options, config);
  return (context: CallContext): void => {
    const link = new EventLink(context, plan);
    // Until this event the port may still belong to the previous generation.
    context.supervisor.events.subscribeTo(['SUPERVISOR_STATE_CHANGE_RUNNING'], () => link.open());
    context.supervisor.onClose(() => link.close());
  };
}
