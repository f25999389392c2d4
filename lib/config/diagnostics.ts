import { ConfigError, type Problem } from './errors';
import { maskSecrets } from './secrets';
import type { Config } from './settings';

const MOST_PROBLEMS = 1000;

/** The errors, warnings and notices from one reading of the configuration. */
export class Diagnostics {
  readonly #problems = new Map<unknown, Problem>();
  readonly #levels = new Map<string, 'info' | 'warn'>();

  get failed(): boolean {
    return this.#problems.size > 0;
  }

  get problems(): readonly Problem[] {
    return [...this.#problems.values()].map((problem) => ({ ...problem, message: maskSecrets(problem.message) }));
  }

  get notices(): Config['notices'] {
    return [...this.#levels].map(([message, level]) => ({ level, message: maskSecrets(message) }));
  }

  /** Only the first problem with each cause is kept, since many processes may share one bad line. */
  fail(problem: Problem, cause: unknown = problem.message): void {
    if (!this.#problems.has(cause)) this.#problems.set(cause, problem);
    if (this.#problems.size >= MOST_PROBLEMS) this.throwIfFailed();
  }

  /** For a problem that leaves nothing more to read. */
  abort(problem: Problem): never {
    throw new ConfigError([...this.#problems.values(), problem]);
  }

  throwIfFailed(): void {
    if (this.failed) throw new ConfigError([...this.#problems.values()]);
  }

  info(message: string): void {
    this.#levels.set(message, 'info');
  }

  warn(message: string): void {
    this.#levels.set(message, 'warn');
  }
}
