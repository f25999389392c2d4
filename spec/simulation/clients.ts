// Clients, and the server that they reach. Calls go straight to the method table, with no HTTP or XML between.
import type { Supervisor } from '../../lib/supervisor/supervisor';
import type { ServerContext } from '../../rpc/http/server-context';
import type { World } from './world';

export interface Client {
  /** It has gone away. */
  destroyed: boolean;
  readonly readableEnded: false;
}

export class Call {
  result: unknown;
  /** Such as `BAD_NAME: a`. */
  fault: string | undefined;
  /** Those that were under way at any time while it was. */
  readonly overlaps: Call[] = [];
  /** As they were when the daemon read it. */
  supervisor: Supervisor | undefined;
  edits = 0;

  /** The method of a stock client's whole action, which has other calls as its parts, is the name of its step. */
  constructor(
    readonly method: string,
    readonly params: readonly unknown[],
    readonly client: Client,
  ) {}

  toString(): string {
    return `${this.method}(${JSON.stringify(this.params).slice(1, -1)})`;
  }
}

export const newClient = (): Client => ({ destroyed: false, readableEnded: false });

/** Takes the place of HttpServer in rpc/server/server.ts. */
export class Server {
  isHeld = false;
  readonly idleDescriptors = [];
  readonly connectionTracker: { readonly isBusy: boolean };
  readonly #world: World;
  readonly #fd: number;

  constructor(
    world: World,
    fd: number,
    public serverContext: ServerContext,
  ) {
    this.#world = world;
    this.#fd = fd;
    this.connectionTracker = world.clients;
    world.clients.server = this;
    this.hold(false);
  }

  reload(serverContext: ServerContext): void {
    this.serverContext = serverContext;
  }

  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.#world.loop.after(0, () => this.#world.clients.deliver());
  }

  close(): void {
    this.#world.daemon?.process.close(this.#fd);
    this.#world.clients.server = undefined;
  }
}

export class Clients {
  server: Server | undefined;
  /** Those that the daemon has read, and not answered. */
  readonly unanswered = new Map<Call, () => void>();
  /** Those that wait for a daemon to read them. */
  readonly #unread: (() => void)[] = [];
  readonly #world: World;

  constructor(world: World) {
    this.#world = world;
  }

  get hasUnread(): boolean {
    return this.#unread.length > 0;
  }

  get isBusy(): boolean {
    return [...this.unanswered.keys()].some(({ client, method }) => !client.destroyed && method.includes('.'));
  }

  /** Resolves once it has its answer, or the daemon has ended. */
  call(method: string, params: readonly unknown[] = [], client = newClient()): Promise<Call> {
    const call = new Call(method, params, client);
    return new Promise((resolve) => {
      this.#unread.push(() => this.#serve(call, () => resolve(call)));
      this.deliver();
    });
  }

  /** For an action of several calls. `work` resolves to the first fault, if there is one. */
  async act(action: Call, work: () => Promise<string | undefined>): Promise<void> {
    this.#begin(action, () => undefined);
    action.fault = await work();
    this.#end(action);
  }

  /** One for each task, as requests on different connections are. */
  deliver(): void {
    if (!this.server || this.server.isHeld) return;
    this.#unread.shift()?.();
    if (this.#unread.length > 0) this.#world.loop.after(0, () => this.deliver());
  }

  /** The daemon has exited, or been replaced. */
  disconnect(): void {
    this.server = undefined;
    for (const call of this.unanswered.keys()) {
      if (!call.method.includes('.')) continue;
      call.fault = 'the connection was closed';
      this.#end(call);
    }
  }

  #begin(call: Call, onEnd: () => void): void {
    for (const other of this.unanswered.keys()) {
      if (other.client === call.client) continue;
      other.overlaps.push(call);
      call.overlaps.push(other);
    }
    call.supervisor = this.#world.supervisor;
    call.edits = this.#world.edits;
    this.unanswered.set(call, onEnd);
    this.#world.emit('called', call);
  }

  #end(call: Call): void {
    const onEnd = this.unanswered.get(call);
    this.unanswered.delete(call);
    this.#world.emit('answered', call);
    onEnd?.();
  }

  #serve(call: Call, onEnd: () => void): void {
    const { daemon } = this.#world;
    if (!this.server || !daemon) return;
    const context = { ...this.server.serverContext.context, connection: call.client };
    const answer = (outcome: Partial<Call>) => this.unanswered.has(call) && this.#end(Object.assign(call, outcome));
    this.#begin(call, onEnd);
    context.methods.callAsync(context, call.method, call.params).then(
      (result) => answer({ result }),
      (error: unknown) => answer({ fault: daemon.product.toFault(error, call.method, context.supervisor.log).message }),
    );
  }
}
