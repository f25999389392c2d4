import { Fault } from '../faults';
import { faultIn, decodeReply, encodeCall } from './codec';
import { ConnectionError } from './errors';
import { HttpTransport, type ClientOptions } from './transport';
import type { EventSelection, LogChannel, MethodCall, RpcValue, StreamedEvent } from './types';

// A result that is an array of one cannot be told from a wrapped result, so each batch starts with a call whose
// answer is known to be a string.
const WRAPPING_PROBE: MethodCall = ['system.methodHelp', 'system.multicall'];

const batchOf = (calls: readonly MethodCall[]) =>
  [WRAPPING_PROBE, ...calls].map(([methodName, ...params]) => ({ methodName, params }));

const resultsOf = ([probe, ...results]: unknown[]) =>
  results.map((result) => faultIn(result) ?? (Array.isArray(probe) ? (result as unknown[])[0] : result));

/** Calls by name, batches and log streams. */
export class RpcConnection {
  readonly #transport: HttpTransport;

  constructor(options: ClientOptions = {}) {
    this.#transport = new HttpTransport(options);
  }

  get url(): string {
    return this.#transport.address.url;
  }

  /** Rejects with a Fault, an HttpError or a ConnectionError. The result is trusted to be a `Result`. */
  async call<Result = unknown>(method: string, ...params: RpcValue[]): Promise<Result> {
    const reply = await this.#transport.post('/RPC2', encodeCall(method, params));
    try {
      return decodeReply(reply) as Result;
    } catch (error) {
      throw error instanceof Fault ? error : new ConnectionError(this.url, error, 'EPROTO');
    }
  }

  /** Runs the calls in order, in one request. A call that fails has a Fault in place of its result. */
  async multicall(calls: readonly MethodCall[]): Promise<unknown[]> {
    return resultsOf(await this.call<unknown[]>('system.multicall', batchOf(calls)));
  }

  /** Like `call`, through the JSON API, which carries what XML cannot, such as the colours in a log. */
  async callAsJson(method: string, ...params: RpcValue[]): Promise<unknown> {
    const body = JSON.stringify({ calls: batchOf([[method, ...params]]) });
    const reply = await this.#transport.post('/api/system/multicall', body, 'application/json');
    const [result] = resultsOf(JSON.parse(reply) as unknown[]);
    if (result instanceof Fault) throw result;
    return result;
  }

  /** The end of a process's log and then whatever is added, until the loop is left or `signal` aborts. */
  followLog(name: string, channel: LogChannel = 'stdout', signal?: AbortSignal): AsyncGenerator<string, void> {
    return this.#transport.stream(`/logtail/${encodeURIComponent(name)}/${channel}`, signal);
  }

  /** Like `followLog`, for the daemon's own log. */
  followMainLog(signal?: AbortSignal): AsyncGenerator<string, void> {
    return this.#transport.stream('/mainlogtail', signal);
  }

  /** Events as they happen, across reloads, until the daemon goes away. Supervisor itself has no such stream. */
  followEvents({ events = [], names = [] }: EventSelection = {}, signal?: AbortSignal): AsyncGenerator<StreamedEvent> {
    const query = new URLSearchParams({ events: events.join(), names: names.join() });
    return this.#transport.messages(`/events?${query.toString()}`, signal) as AsyncGenerator<StreamedEvent>;
  }

  /** Drops every connection, failing the calls that still wait. */
  close(): void {
    this.#transport.close();
  }
}
