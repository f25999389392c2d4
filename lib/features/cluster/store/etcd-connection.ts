import type { Etcd3, IOptions } from 'etcd3';
import { trustedCertificates } from '../../../os/certificates';
import { after } from '../../../os/clock';
import { inheritedVariable } from '../../../os/environment';
import { errorMessage } from '../../../os/errors';
import { unlessAborted } from '../../support/abortable';
import { loadOptional } from '../optional-package';

export interface EtcdSettings {
  readonly endpoints: readonly string[];
  readonly prefix: string;
  readonly leaseSeconds: number;
  readonly account: { readonly name: string; readonly password: string } | undefined;
  readonly tls: IOptions['credentials'];
}

export type EtcdLibrary = typeof import('etcd3');

export interface CallOptions {
  readonly deadline: Date;
}

/** Passes the options on to each call, so that gRPC gives up on it when we have. */
export type Work<T> = (client: Etcd3, options: CallOptions) => Promise<T>;

/** As much of a gRPC call as is needed to add the login token to it. */
interface Call {
  metadata: { set(key: string, value: string): void };
  callback?: (error: { code?: number } | null, result: unknown) => void;
}

const UNAUTHENTICATED = 16;

/** We choose endpoints and retry ourselves, against the lease's clock. */
const NO_RETRIES = { execute: (work: () => unknown) => work() } as NonNullable<IOptions['faultHandling']>['global'];

export const loadEtcdLibrary = (): Promise<EtcdLibrary> =>
  loadOptional('etcd_endpoints', 'etcd3', () => import('etcd3'));

/** Without `etcd_cafile`. gRPC has a variable of its own for the default authorities. */
function usualCredentials(endpoint: string): IOptions['credentials'] {
  if (!endpoint.startsWith('https:')) return undefined;
  return {
    rootCertificate: Buffer.from(trustedCertificates(inheritedVariable('GRPC_DEFAULT_SSL_ROOTS_FILE_PATH')), 'latin1'),
  };
}

/** One connection to one member. Its first failure closes it, and fails every call that is under way. */
export class EtcdConnection {
  readonly #client: Etcd3;
  readonly #lifetime = new AbortController();
  readonly signal = this.#lifetime.signal;
  #token: string | undefined;
  #loggedIn: Promise<void> | undefined;
  readonly #settings: EtcdSettings;

  constructor(
    { Etcd3 }: EtcdLibrary,
    readonly endpoint: string,
    settings: EtcdSettings,
  ) {
    this.#settings = settings;
    this.#client = new Etcd3({
      hosts: endpoint,
      credentials: settings.tls ?? usualCredentials(endpoint),
      faultHandling: { global: NO_RETRIES },
      grpcOptions: {
        'grpc.enable_http_proxy': 0,
        'grpc.service_config_disable_resolution': 1,
        'grpc.enable_channelz': 0,
        // Otherwise gRPC would give a new connection the same socket that has just failed.
        'grpc.use_local_subchannel_pool': 1,
        'grpc.max_receive_message_length': -1,
        callInvocationTransformer: (call: Call) => this.#addToken(call),
      },
    });
  }

  async run<T>(milliseconds: number, work: Work<T>): Promise<T> {
    const cancel = after(milliseconds, () => this.close(new Error(`no answer in ${milliseconds} ms`)));
    const options = { deadline: new Date(Date.now() + 2 * milliseconds) };
    try {
      await unlessAborted((this.#loggedIn ??= this.#logIn(options)), this.signal);
      return await unlessAborted(work(this.#client, options), this.signal);
    } catch (error) {
      this.close(error);
      throw this.signal.reason;
    } finally {
      cancel();
    }
  }

  close(cause: unknown): void {
    if (this.signal.aborted) return;
    this.#lifetime.abort(new Error(`${this.endpoint}: ${errorMessage(cause)}`, { cause }));
    this.#client.close();
  }

  /** etcd3's own login ignores grpcOptions, and would send the password to whatever `http_proxy` names. */
  async #logIn(options: CallOptions): Promise<void> {
    const { account } = this.#settings;
    if (account) this.#token = (await this.#client.auth.authenticate(account, options)).token;
  }

  #addToken(call: Call): Call {
    const { metadata, callback } = call;
    if (this.#token === undefined) return call;
    metadata.set('token', this.#token);
    if (!callback) return call;
    // etcd3 would repeat the call without end. Failing makes a new connection, which logs in again.
    const expired = Object.assign(new Error('the login has expired'), { code: UNAUTHENTICATED });
    return {
      ...call,
      callback: (error, result) => callback(error?.code === UNAUTHENTICATED ? expired : error, result),
    };
  }
}
