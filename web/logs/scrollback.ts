import { parseLine, type Style, type StyledText } from './ansi';

export const MAX_LINES = 2000;
/** A longer line is broken, so that output without newlines cannot grow for ever. */
const MAX_LINE_LENGTH = 4000;

export interface Line {
  readonly id: number;
  readonly runs: readonly StyledText[];
  /** Without the escapes, for searching. */
  readonly text: string;
  /** A notice from the dashboard, which is not part of the log. */
  readonly isNotice?: boolean;
}

/** The last lines of a log, from pieces that may end anywhere. */
export class Scrollback {
  #finished: Line[] = [];
  #unfinished = '';
  #style: Style = {};
  #nextId = 0;

  get lines(): readonly Line[] {
    return this.#unfinished === '' ? this.#finished : [...this.#finished, this.#parse(this.#unfinished).line];
  }

  append(text: string): void {
    const pieces = (this.#unfinished + text).split('\n').slice(-MAX_LINES - 1);
    for (const [index, piece] of pieces.entries()) {
      let rest = piece;
      for (; rest.length > MAX_LINE_LENGTH; rest = rest.slice(MAX_LINE_LENGTH)) {
        this.#finish(rest.slice(0, MAX_LINE_LENGTH));
      }
      if (index < pieces.length - 1) this.#finish(rest);
      else this.#unfinished = rest;
    }
    this.#finished = this.#finished.slice(-MAX_LINES);
  }

  /** Inserts a notice where the log has a gap, as after a rotation. */
  interrupt(text: string): void {
    if (this.#unfinished !== '') this.append('\n');
    this.#style = {};
    this.#finished.push({ id: this.#nextId++, runs: [{ text, style: {} }], text, isNotice: true });
  }

  #parse(raw: string): { line: Line; style: Style } {
    const { runs, style } = parseLine(raw, this.#style);
    return { line: { id: this.#nextId, runs, text: runs.map(({ text }) => text).join('') }, style };
  }

  #finish(raw: string): void {
    const { line, style } = this.#parse(raw);
    this.#finished.push(line);
    this.#style = style;
    this.#nextId++;
  }
}
