import { Fault } from '../contract/faults';
import type { Invocation, MethodName } from '../contract/methods';
import { decodeReply, encodeCall, faultIn } from './codec';
import { ConnectionError } from './errors';
import { HttpTransport, type ClientOptions } from './transport';
import { callMethod } from './typed-calls';
import type { EventSelection, LogChannel, MethodCall, RpcValue, StreamedEvent } from './types';

// With multicall_wrap=true each result comes inside an array of one, which looks just like a result that is such an
// array. So each batch starts with a call whose result is a string: if that comes wrapped, they all do.
const WRAPPING_PROBE = ['system.methodHelp', 'system.multicall' satisfies MethodName] as const satisfies Invocation;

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
    return resultsOf(await callMethod(this, 'system.multicall', batchOf(calls)));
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
