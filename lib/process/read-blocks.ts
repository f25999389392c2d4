// The buffers that pipes are read into. They are reused, since a flood would otherwise keep the garbage collector busy.

/** One read empties even an enlarged pipe, so a write that went in whole comes out whole. */
export const BLOCK_BYTES = 256 * 1024;
const KEEP_MILLISECONDS = 2000;

const spare: Buffer[] = [];
let trimming: NodeJS.Timeout | undefined;
let fewestSpare = 0;

export function takeBlock(): Buffer {
  fewestSpare = Math.min(fewestSpare, spare.length - 1);
  return spare.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES);
}

export function returnBlock(block: Buffer): void {
  if (spare.push(block) > 1 && !trimming) trimLater();
}

/** After a while, frees the blocks that went unused all that time, but keeps one. */
function trimLater(): void {
  fewestSpare = spare.length;
  trimming = setTimeout(() => {
    spare.splice(0, Math.min(fewestSpare, spare.length - 1));
    trimming = undefined;
    if (spare.length > 1) trimLater();
  }, KEEP_MILLISECONDS).unref();
}
