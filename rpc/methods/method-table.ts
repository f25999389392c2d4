import { byText } from '../../lib/config/compare';
import { Fault, fault, FAULT_CODES } from '../contract/faults';
import type { CallContext, Method } from './method';
import { refusalAsFault } from './to-fault';

export class ReadOnlyFault extends Fault {
  constructor(methodName: string) {
    super(FAULT_CODES.FAILED, `FAILED: a read-only user may not call ${methodName}`);
  }
}

/** Finds methods by name and calls them. Every call goes through here, whatever its transport. */
export class MethodTable {
  readonly #unanswered = new Set<{ readonly name: string; readonly context: CallContext }>();
  readonly #methods = new Map<string, Method>();

  add(namespace: string, methods: readonly Method[]): void {
    for (const method of methods) {
      for (const name of [method.name, ...(method.aliases ?? [])]) this.#methods.set(`${namespace}.${name}`, method);
    }
  }

  /** With their namespaces, sorted. */
  get names(): string[] {
    return [...this.#methods.keys()].sort(byText);
  }

  /** The methods of the calls that change something, have yet to answer, and still have a caller. */
  get waiting(): string[] {
    return [...this.#unanswered]
      .filter(({ context }) => !context.connection?.readableEnded && !context.connection?.destroyed)
      .map(({ name }) => name);
  }

  /** In the order of `names`. */
  get rows(): [name: string, method: Method][] {
    return [...this.#methods].sort(([a], [b]) => byText(a, b));
  }

  find(name: string): Method | undefined {
    return this.#methods.get(name);
  }

  /** Returns the result or a promise of it. Throws, or rejects with, a Fault. */
  call(context: CallContext, name: string, given: readonly unknown[]): unknown {
    const method = this.#methods.get(name);
    if (!method) throw fault('UNKNOWN_METHOD');
    if (method.changes && context.readonly) throw new ReadOnlyFault(name);
    const values = convertParams(method, given);
    if (context.supervisor.shuttingDown && !method.duringShutdown) throw fault('SHUTDOWN_STATE');
    const outcome = method.run(context, ...(values as never[]));
    if (!(outcome instanceof Promise)) return outcome;
    const call = { name, context };
    if (method.changes) this.#unanswered.add(call);
    return outcome.then(
      (result: unknown) => {
        this.#unanswered.delete(call);
        return result;
      },
      (error: unknown) => {
        this.#unanswered.delete(call);
        throw refusalAsFault(error);
      },
    );
  }

  /** Like `call`, but always gives a promise, and never throws. */
  callAsync(context: CallContext, name: string, given: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve) => resolve(this.call(context, name, given)));
  }
}

function convertParams({ params }: Method, given: readonly unknown[]): readonly unknown[] {
  if (!params) return given;
  if (given.length > params.length) throw fault('INCORRECT_PARAMETERS');
  return params.map(({ convert, fallback }, index) => {
    if (given[index] !== undefined) return convert(given[index]);
    if (fallback === undefined) throw fault('INCORRECT_PARAMETERS');
    return fallback;
  });
}
