import type { AsyncCompleter } from 'node:readline';
import { isatty } from 'node:tty';
import type { ClientConfig } from '../../lib/config/settings';
import { errorMessage } from '../../lib/os/errors';
import { appendFileSync, readFileSync } from '../../lib/os/fs';
import { completeAction } from './completion';
import type { CtlSession } from './session';

const HISTORY_SIZE = 1000;

/** The file has readline's form, a line per entry, so Supervisor's own client can share it. */
class History {
  /** Newest first. */
  readonly lines: string[] = [];
  #file: string | undefined;

  constructor(file: string | undefined) {
    this.#file = file;
    try {
      if (file) this.lines = readFileSync(file, 'utf8').split('\n').filter(Boolean).slice(-HISTORY_SIZE).reverse();
    } catch {
      // The file does not exist yet. Any other error is reported at the first write.
    }
  }

  add(line: string): void {
    if (line.trim() === '' || line === this.lines[0]) return;
    this.lines.unshift(line);
    try {
      if (this.#file) appendFileSync(this.#file, `${line}\n`, { mode: 0o600 });
    } catch (error) {
      process.stderr.write(`Warning: history will not be saved: ${errorMessage(error)}\n`);
      this.#file = undefined;
    }
  }
}

export async function runShell(session: CtlSession, settings: ClientConfig): Promise<void> {
  const history = new History(isatty(0) ? settings.historyFile : undefined);
  const completer: AsyncCompleter = (line, done) => {
    const words = line.trimStart().split(/\s+/);
    void completeAction(session, words).then((found) => done(null, [found.map((w) => `${w} `), words.at(-1) ?? '']));
  };
  await session.execute('status');
  while (!session.finished) {
    const line = await session.ask(`${settings.prompt}> `, { history: history.lines, completer });
    if (line !== undefined) history.add(line);
    await session.execute(line ?? 'quit');
  }
}
