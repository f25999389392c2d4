import { createInterface, type AsyncCompleter, type Interface } from 'node:readline';
import { Writable } from 'node:stream';
import { isatty, ReadStream } from 'node:tty';
import type { Printer } from './printer';

export interface PromptOptions {
  readonly hidden?: boolean;
  readonly signal?: AbortSignal;
  /** Newest first. */
  readonly history?: readonly string[];
  readonly completer?: AsyncCompleter;
}

export interface Input {
  ask(prompt: string, question: PromptOptions): Promise<string | undefined>;
  close?(): void;
}

/** The terminal is taken over only while a question is open, so that Ctrl-C works as usual during an action. */
class TerminalInput implements Input {
  /** A paste can bring several lines, and the start of one more. */
  readonly #lines: string[] = [];
  #unfinished = '';
  readonly #output: Printer;

  constructor(output: Printer) {
    this.#output = output;
  }

  async ask(prompt: string, question: PromptOptions): Promise<string | undefined> {
    const pasted = this.#lines.shift();
    if (pasted !== undefined || question.signal?.aborted) return pasted;
    // A stream of its own, since one Ctrl-D outside the line editor would end process.stdin for good.
    const input = new ReadStream(0);
    const isPlain = this.#output.style === 'plain';
    // Where Python writes a prompt that no line editor shows.
    const screen = isPlain && process.stdout.isTTY ? process.stderr : process.stdout;
    const editor = createInterface({
      input,
      output: question.hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : screen,
      // Without a prompt, other output shares the line, and the editor would erase it.
      terminal: question.hidden === true || (prompt !== '' && process.stdout.isTTY && !isPlain),
      prompt,
      history: [...(question.history ?? [])],
      historySize: (question.history?.length ?? 0) + 1,
      completer: question.completer,
      signal: question.signal,
    });
    if (question.hidden) await this.#output.write(prompt);
    await new Promise<void>((resolve) => {
      editor.on('close', resolve).on('line', (line) => {
        this.#lines.push(line);
        resolve();
      });
      editor.on('SIGINT', () => {
        if (editor.line === '') return resolve();
        editor.write(null, { ctrl: true, name: 'e' });
        editor.write(null, { ctrl: true, name: 'u' });
      });
      editor.prompt();
      if (this.#unfinished) editor.write(this.#unfinished);
    });
    this.#unfinished = editor.terminal ? editor.line : '';
    editor.close();
    input.destroy();
    if (question.hidden) this.#output.print('');
    return this.#lines.shift();
  }
}

class PipedInput implements Input {
  readonly #reader: Interface = createInterface({ input: process.stdin, crlfDelay: Infinity });
  readonly #lines: AsyncIterator<string, undefined> = this.#reader[Symbol.asyncIterator]();
  /** The read in progress. It is kept when a prompt is aborted, so that the line goes to the next prompt. */
  #next: Promise<IteratorResult<string, undefined>> | undefined;
  readonly #output: Printer;

  constructor(output: Printer) {
    this.#output = output;
  }

  async ask(prompt: string, { signal }: PromptOptions): Promise<string | undefined> {
    await this.#output.write(prompt);
    if (signal?.aborted) return undefined;
    const next = (this.#next ??= this.#lines.next());
    const result = await new Promise<Awaited<typeof next> | undefined>((resolve, reject) => {
      const giveUp = () => resolve(undefined);
      signal?.addEventListener('abort', giveUp);
      void next.then(resolve, reject).finally(() => signal?.removeEventListener('abort', giveUp));
    });
    if (result) this.#next = undefined;
    return result?.value;
  }

  close(): void {
    this.#reader.close();
    process.stdin.destroy();
  }
}

export function openInput(output: Printer): Input {
  return isatty(0) ? new TerminalInput(output) : new PipedInput(output);
}
