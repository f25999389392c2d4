import { errorMessage } from '../os/errors';
import { maskSecrets } from './secrets';
import type { PluginSettings } from './settings';

export interface Problem {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly hint?: string;
}

export function describeProblem({ message, file, line, hint }: Problem): string {
  const place = line === undefined ? file : `${file ?? ''}:${line}`;
  return [message, place && `  at ${place}`, hint && `  hint: ${hint}`].filter(Boolean).join('\n');
}

/** Everything that is wrong with a configuration. The first problem is the one that Supervisor would report. */
export class ConfigError extends Error {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const masked = problems.map((problem) => ({ ...problem, message: maskSecrets(problem.message) }));
    super(masked[0]?.message);
    this.problems = masked;
  }

  /** The first problem, with its place and hint on lines of their own. */
  describe(): string {
    return describeProblem(this.problems[0] ?? { message: this.message });
  }
}

/** Thrown by code that sees a value but not where it came from. */
export class BadValue extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Adds the name and place of an [rpcinterface:x] section to an error that it caused. */
export function errorInSection(cause: unknown, { name, location }: PluginSettings): Error {
  return new Error(`${errorMessage(cause)}\n  in [rpcinterface:${name}] at ${location}`, { cause });
}
