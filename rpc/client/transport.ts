import { Agent, request, type IncomingMessage, type RequestOptions } from 'node:http';
import { inheritedVariable } from '../../lib/os/environment';
import { errorCode, errorMessage } from '../../lib/os/errors';
import { readFileSync } from '../../lib/os/fs';
import { parseAddress, type Address } from './address';
import { ConnectionError, HttpError } from './errors';
import { connectUnix } from './unix-socket';

export interface ClientOptions {
  /** `unix:///path`, `http://host:port` or `https://host:port`. By default, `SUPERVISOR_SERVER_URL`. */
  readonly url?: string;
  readonly username?: string;
  readonly password?: string;
  /** A PEM file of the certificates to trust for https, in place of the usual authorities. */
  readonly cafile?: string;
  /** Milliseconds of silence after which a call fails. By default a call waits as long as the daemon does. */
  readonly timeout?: number;
}

function plainAgent({ target }: Address): Agent {
  // Without a server name Node works one out, even for plain HTTP, with a pattern that takes 10 ms to compile.
  const options = { keepAlive: true, servername: '' };
  const agent = new Agent(options);
  if (!('socketPath' in target)) return agent;
  const createConnection = (_: unknown, fail: (error: unknown) => void) => {
    try {
      return connectUnix(target.socketPath);
    } catch (error) {
      return fail(error);
    }
  };
  return Object.assign(agent, { createConnection });
}

async function secureAgent(cafile: string | undefined): Promise<Agent> {
  const https = await import('node:https');
  if (cafile === undefined) {
    const { trustingContext } = await import('../../lib/os/certificates');
    return new https.Agent({ keepAlive: true, secureContext: trustingContext() });
  }
  try {
    return new https.Agent({ keepAlive: true, ca: readFileSync(cafile) });
  } catch (cause) {
    throw new Error(`cannot read the CA file: ${errorMessage(cause)}`, { cause });
  }
}

/** HTTP to one daemon. Idle connections are kept for the next call, and do not keep the process alive. */
export class HttpTransport {
  readonly address: Address;
  #agent: Agent | undefined;
  readonly #options: ClientOptions;

  constructor(options: ClientOptions) {
    this.#options = options;
    const url = options.url ?? inheritedVariable('SUPERVISOR_SERVER_URL');
    if (url === undefined) throw new TypeError('no url was given, and SUPERVISOR_SERVER_URL is not set');
    this.address = parseAddress(url);
  }

  async post(path: string, body: string, type = 'text/xml'): Promise<string> {
    const headers = { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) };
    const response = await this.#send({ method: 'POST', path, headers, timeout: this.#options.timeout }, body);
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve(Buffer.concat(chunks).toString()));
      response.on('error', (error) => reject(new ConnectionError(this.address.url, error)));
    });
  }

  /** Ends quietly when `signal` aborts. */
  async *stream(path: string, signal?: AbortSignal): AsyncGenerator<string, void> {
    try {
      const response = await this.#send({ path, signal });
      yield* response.setEncoding('utf8') as AsyncIterable<string>;
    } catch (error) {
      if (signal?.aborted) return;
      throw errorCode(error) === 'ECONNRESET' ? new ConnectionError(this.address.url, error) : error;
    }
  }

  /** The JSON messages of a WebSocket. Ends quietly when `signal` aborts or the daemon goes away. */
  async *messages(path: string, signal?: AbortSignal): AsyncGenerator<unknown, void> {
    const { readMessages } = await import('./websocket');
    yield* readMessages(this.address, path, await this.#access(), signal);
  }

  close(): void {
    this.#agent?.destroy();
  }

  async #access(): Promise<{ auth: string | undefined; agent: Agent }> {
    const { username, password = '', cafile } = this.#options;
    const auth = username === undefined ? this.address.auth : `${username}:${password}`;
    const agent = this.#agent ?? (this.address.secure ? await secureAgent(cafile) : plainAgent(this.address));
    return { auth, agent: (this.#agent ??= agent) };
  }

  async #send(options: RequestOptions, body?: string): Promise<IncomingMessage> {
    const { url, secure, target } = this.address;
    const access = await this.#access();
    return new Promise((resolve, reject) => {
      const outgoing = request({ ...target, ...options, ...access, protocol: secure ? 'https:' : 'http:' });
      outgoing.on('timeout', () => outgoing.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })));
      outgoing.on('error', (error) => {
        // A kept connection that could not be written to never delivered the call, so repeating it is safe.
        if (outgoing.reusedSocket && errorCode(error) === 'EPIPE') resolve(this.#send(options, body));
        else reject(new ConnectionError(url, error));
      });
      outgoing.on('response', (response) => {
        if (response.statusCode === 200) return resolve(response);
        reject(new HttpError(url, response.statusCode ?? 0, response.statusMessage ?? ''));
        response.destroy();
      });
      outgoing.end(body);
    });
  }
}
