// Each simulated process needs a copy of the product to itself. V8 runs a new copy many times slower than one that it
// has optimised, so the copy of a process that has ended is reset and used again.
import { createRequire } from 'node:module';
import type { Evaluate, Product } from './bundle';
import { unsimulated } from './machine/node-fs';
import type { NodeProcess } from './machine/node-process';

type Table = Record<string, unknown>;
type Callable = (...args: unknown[]) => unknown;

/** These touch neither the clock nor the system. */
const REAL_MODULES = /^(node:(buffer|events|module|path|querystring|string_decoder|util|v8)|[^:]+)$/;
const requireReal = createRequire(__filename);

/** Stands in for whatever `current` gives at the time of each use. */
function forwarding(current: () => unknown): unknown {
  const sample = current();
  if (typeof sample === 'function') {
    // Not an arrow function, so that `new` works on it too.
    return function (...args: unknown[]) {
      return (current() as Callable)(...args);
    };
  }
  if (typeof sample !== 'object' || sample === null) return sample;
  return Object.fromEntries(Object.keys(sample).map((key) => [key, forwarding(() => (current() as Table)[key])]));
}

class Copy {
  readonly product: Product;
  readonly #resets: (() => void)[] = [];

  constructor(
    evaluate: Evaluate,
    public user: NodeProcess,
  ) {
    const { modules, process } = user;
    const forwarded = forwarding(() => this.user.modules) as Table;
    const getters = Object.keys(process).map((key) => [key, { get: () => (this.user.process as Table)[key] }] as const);
    this.product = evaluate({
      ...(forwarding(() => this.user.globals) as Table),
      process: Object.defineProperties({}, Object.fromEntries(getters)),
      require: (name: string): unknown =>
        name in modules ? forwarded[name] : REAL_MODULES.test(name) ? requireReal(name) : unsimulated(name),
      onReset: (reset) => this.#resets.push(reset),
    });
  }

  passTo(user: NodeProcess): void {
    this.user = user;
    for (const reset of this.#resets) reset();
  }
}

export class ProductCopies {
  readonly #copies: Copy[] = [];
  readonly #evaluate: Evaluate;
  readonly #reuses: boolean;

  constructor(evaluate: Evaluate, { reuse = true } = {}) {
    this.#evaluate = evaluate;
    this.#reuses = reuse;
  }

  loadInto(node: NodeProcess): Product {
    const free = this.#copies.find(({ user }) => !user.isRunning);
    free?.passTo(node);
    const copy = free ?? new Copy(this.#evaluate, node);
    if (!free && this.#reuses) this.#copies.push(copy);
    return copy.product;
  }
}
