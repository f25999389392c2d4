const ESCAPE = 0x1b;
const LEFT_BRACKET = 0x5b;

/** Removes control sequences (`ESC [`, parameters, a final byte), however they are split across chunks. */
export class AnsiStripper {
  state: 'text' | 'escape' | 'sequence' = 'text';

  push(chunk: Buffer): Buffer {
    if (this.state === 'text' && !chunk.includes(ESCAPE)) return chunk;
    const kept = Buffer.allocUnsafe(chunk.length + 1);
    let length = 0;
    for (const byte of chunk) {
      if (this.state === 'escape' && byte === LEFT_BRACKET) {
        this.state = 'sequence';
      } else if (this.state === 'sequence' && byte >= 0x20 && byte <= 0x7e) {
        if (byte >= 0x40) this.state = 'text';
      } else {
        if (this.state === 'escape') kept[length++] = ESCAPE;
        this.state = byte === ESCAPE ? 'escape' : 'text';
        if (byte !== ESCAPE) kept[length++] = byte;
      }
    }
    return kept.subarray(0, length);
  }

  /** What was held back when the stream ended. */
  end(): Buffer {
    const held = this.state === 'escape' ? [ESCAPE] : [];
    this.state = 'text';
    return Buffer.from(held);
  }
}
