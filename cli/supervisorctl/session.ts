import { SupervisorClient } from '../../rpc/client/client';
import { HttpError } from '../../rpc/client/errors';
import type { ClientOptions } from '../../rpc/client/transport';
import { FlagError } from '../flags';
import { findAction, type Action, type ActionSet, type Colour, type Controller } from './action';
import { readArguments } from './arguments';
import { ActionError, describeFailure, EXIT, UsageError } from './failures';
import type { Input, PromptOptions } from './input';
import type { Printer } from './printer';

/** Executes command lines, from the arguments or the shell, against one daemon at a time. */
export class CtlSession implements Controller {
  client: SupervisorClient;
  exitStatus = 0;
  finished = false;
  #options: ClientOptions;
  #input: Input | undefined;
  readonly #output: Printer;

  constructor(
    settings: Omit<ClientOptions, 'url'> & { serverurl: string },
    readonly actionSets: readonly ActionSet[],
    output: Printer,
    readonly interactive: boolean,
  ) {
    this.#output = output;
    this.#options = { ...settings, url: settings.serverurl };
    this.client = new SupervisorClient(this.#options);
  }

  async execute(line: string): Promise<void> {
    const [name, ...args] = line.replace(/^\s*\?/, 'help ').match(/\S+/g) ?? [];
    if (name === undefined) return;
    const action = findAction(this, name) ?? (name === 'EOF' ? findAction(this, 'quit') : undefined);
    if (!action) return this.fail(`*** Unknown syntax: ${line.trim()}`);
    try {
      await this.#perform(action, args);
    } catch (error) {
      if (error instanceof HttpError && error.status === 401) {
        this.print('Server requires authentication');
        if (this.interactive && (await this.#logIn())) return this.execute(line);
        this.exitStatus = EXIT.failed;
        return;
      }
      const failure = error instanceof FlagError ? new UsageError(`Error: ${error.message}`) : error;
      this.fail(describeFailure(failure), failure instanceof ActionError ? failure.status : EXIT.failed);
      if (failure instanceof UsageError) await this.execute(`help ${name}`);
    }
  }

  print(line: string): void {
    this.#output.print(line);
  }

  fail(line: string, status: number = EXIT.failed): void {
    this.print(line);
    this.exitStatus = status;
  }

  write(text: string): Promise<void> {
    return this.#output.write(text);
  }

  paint(colour: Colour, text: string): string {
    return this.#output.paint(colour, text);
  }

  progress<T>(label: string, work: Promise<T>): Promise<T> {
    return this.#output.progress(label, work);
  }

  async ask(prompt: string, question: PromptOptions = {}): Promise<string | undefined> {
    this.#input ??= (await import('./input')).openInput(this.#output);
    return this.#input.ask(prompt, question);
  }

  async untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const interruption = new AbortController();
    const interrupt = () => interruption.abort();
    process.once('SIGINT', interrupt);
    this.#output.onClosed = interrupt;
    if (this.#output.isClosed) interrupt();
    try {
      return await work(interruption.signal);
    } finally {
      process.off('SIGINT', interrupt);
    }
  }

  connect(url: string): void {
    this.#reconnect({ url });
  }

  quit(): void {
    this.finished = true;
  }

  close(): void {
    this.#input?.close?.();
    this.client.close();
  }

  async #perform(action: Action, args: string[]): Promise<void> {
    const given = await readArguments(this, action, args);
    if (given === 'help') return this.execute(`help ${action.name}`);
    const { flags, operands } = given;
    if (action.usage === undefined && operands.length > 0) {
      throw new UsageError(`Error: ${action.name} accepts no arguments`);
    }
    await action.run(this, operands, flags);
  }

  async #logIn(): Promise<boolean> {
    const username = await this.ask('Username:');
    const password = username === undefined ? undefined : await this.ask('Password:', { hidden: true });
    this.print('');
    if (password !== undefined) this.#reconnect({ username, password });
    return password !== undefined;
  }

  #reconnect(changes: ClientOptions): void {
    const options = { ...this.#options, ...changes };
    const client = new SupervisorClient(options);
    this.client.close();
    this.client = client;
    this.#options = options;
  }
}
