import { randomInt } from 'node:crypto';
import type { Etcd3, ICompare, IRequestOp } from 'etcd3';
import type { Logger } from '../../../logs/logger';
import { errorMessage } from '../../../os/errors';
import { childController, logUnlessAborted, sleepOrThrow } from '../abort';
import { EtcdConnection, type CallOptions, type EtcdLibrary, type EtcdSettings, type Work } from './etcd-connection';
import { watchPrefix } from './etcd-watch';
import { FORMAT } from './format';
import type { Condition, Store, Update, Write } from './store';

const RETRY_MILLISECONDS = 250;
/** When a slow renewal is sent to the next member too, as shares of the timeout. */
const ASK_AGAIN_AT = [3, 4, 5, 6, 7, 8].map((ninths) => ninths / 9);

export class EtcdStore implements Store {
  readonly leaseSeconds: number;
  readonly #prefix: string;
  readonly #lifetime = new AbortController();
  #current: EtcdConnection | undefined;
  /** Milliseconds after which a call is given up on. */
  readonly #timeoutMilliseconds: number;
  readonly #library: EtcdLibrary;
  readonly #settings: EtcdSettings;
  readonly #log: Logger;

  constructor(library: EtcdLibrary, settings: EtcdSettings, log: Logger) {
    this.#library = library;
    this.#settings = settings;
    this.#log = log;
    this.leaseSeconds = settings.leaseSeconds;
    this.#prefix = settings.prefix + FORMAT;
    this.#timeoutMilliseconds = (settings.leaseSeconds * 1000) / 2;
  }

  grant(): Promise<string> {
    return this.#run(async ({ leaseClient }, options) => {
      return (await leaseClient.leaseGrant({ TTL: this.leaseSeconds }, options)).ID;
    });
  }

  /**
   * A slow answer is worth waiting for, but there is no time to find out whether it is only slow: the member may be
   * dead, or waiting for a dead leader. So all are asked in turn, and the first to answer is used from then on.
   */
  async renew(lease: string, key: string): Promise<boolean> {
    const usual = this.#connection;
    const connections = new Map([[usual.endpoint, usual]]);
    const answered = childController(this.#lifetime.signal);
    const ask = async (connection: EtcdConnection) => {
      const alive = await this.#run((client, options) => this.#renew(client, options, lease, key), connection);
      return { connection, alive };
    };
    const askAgain = async (share: number, turn: number) => {
      await sleepOrThrow(share * this.#timeoutMilliseconds, answered.signal);
      const endpoint = this.#endpointAfter(usual, turn + 1);
      const known = connections.get(endpoint);
      const connection = known && !known.signal.aborted ? known : this.#connect(endpoint);
      connections.set(endpoint, connection);
      return ask(connection);
    };
    try {
      const first = ask(usual);
      const { connection, alive } = await Promise.race([first, Promise.any(ASK_AGAIN_AT.map(askAgain))]);
      if (this.#current === usual) this.#current = connection;
      return alive;
    } finally {
      answered.abort();
      for (const each of connections.values()) if (each !== this.#current) each.close('another answered sooner');
    }
  }

  async revoke(lease: string): Promise<void> {
    await this.#run(({ leaseClient }, options) =>
      leaseClient.leaseRevoke({ ID: lease }, options).catch((error: unknown) => this.#unlessLeaseGone(error)),
    );
  }

  async commit(conditions: readonly Condition[], writes: readonly Write[]): Promise<number | undefined> {
    const compare = conditions.map((condition) => this.#comparison(condition));
    const success = writes.length > 0 ? writes.map((write) => this.#operation(write)) : this.#quorumRead();
    const reply = await this.#run(({ kv }, options) =>
      kv.txn({ compare, success }, options).catch((error: unknown) => this.#unlessLeaseGone(error)),
    );
    if (!reply?.succeeded) return undefined;
    const changed = (index: number) => Number(reply.responses[index]?.response_delete_range.deleted) > 0;
    return writes.some(({ value }, index) => value !== undefined || changed(index)) ? Number(reply.header.revision) : 0;
  }

  /** Reading everything again after each break is also what recovers from compaction, and from a restored backup. */
  follow(listener: (update: Update) => void): void {
    const { signal } = this.#lifetime;
    const keepFollowing = async () => {
      for (;;) {
        await watchPrefix(this.#connection, this.#prefix, 2 * this.#timeoutMilliseconds, listener, this.#log).catch(
          (error: unknown) => {
            this.#log.write('debug', `cluster: the watch ended: ${errorMessage(error)}`);
          },
        );
        await sleepOrThrow(RETRY_MILLISECONDS, signal);
      }
    };
    keepFollowing().catch(logUnlessAborted(this.#log, 'the watch'));
  }

  close(): void {
    this.#lifetime.abort();
    this.#current?.close('closed');
  }

  get #connection(): EtcdConnection {
    this.#lifetime.signal.throwIfAborted();
    if (this.#current && !this.#current.signal.aborted) return this.#current;
    return (this.#current = this.#connect(this.#endpointAfter(this.#current)));
  }

  /** Instances begin at a random one, to spread the load. */
  #endpointAfter(last: EtcdConnection | undefined, steps = 1): string {
    const { endpoints } = this.#settings;
    const index = last ? endpoints.indexOf(last.endpoint) + steps : randomInt(endpoints.length);
    return endpoints[index % endpoints.length] ?? '';
  }

  #connect(endpoint: string): EtcdConnection {
    return new EtcdConnection(this.#library, endpoint, this.#settings);
  }

  async #run<T>(work: Work<T>, connection?: EtcdConnection): Promise<T> {
    return (connection ?? this.#connection).run(this.#timeoutMilliseconds, work);
  }

  async #renew({ leaseClient, kv }: Etcd3, options: CallOptions, lease: string, key: string): Promise<boolean> {
    const stream = await leaseClient.leaseKeepAlive(options);
    const seconds = await new Promise<string>((resolve, reject) => {
      stream.on('data', ({ TTL }) => resolve(TTL)).on('error', reject);
      stream.write({ ID: lease });
      stream.end();
    });
    // A leader renews without asking the others, even if they have replaced it. A read needs a quorum.
    const compare = [this.#comparison({ key, lease })];
    return Number(seconds) > 0 && (await kv.txn({ compare, success: this.#quorumRead() }, options)).succeeded;
  }

  #comparison(condition: Condition): ICompare {
    const subject = { key: Buffer.from(this.#prefix + condition.key), result: 'Equal' } as const;
    if ('lease' in condition) return { ...subject, target: 'Lease', lease: condition.lease };
    if (condition.value === undefined) return { ...subject, target: 'Create', create_revision: 0 };
    return { ...subject, target: 'Value', value: Buffer.from(condition.value) };
  }

  /** For a transaction that only compares. Without an operation, etcd answers from one member's copy, however old. */
  #quorumRead(): IRequestOp[] {
    return [{ request_range: { key: Buffer.from(this.#prefix), count_only: true } }];
  }

  #operation({ key: name, value, lease }: Write): IRequestOp {
    const key = Buffer.from(this.#prefix + name);
    if (value === undefined) return { request_delete_range: { key } };
    return { request_put: { key, value: Buffer.from(value), lease } };
  }

  #unlessLeaseGone(error: unknown): undefined {
    if (!errorMessage(error).includes('requested lease not found')) throw error;
  }
}
