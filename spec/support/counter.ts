import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import type { Scratch } from './scratch';
import { until } from './until';

/** Prints 1, 2, 3 and so on, a line to a write, as fast as a shell can with a short rest now and then. */
export const COUNTER = `sh -c 'i=0; while :; do i=$((i+1)); echo $i; [ $((i%%200)) = 0 ] && sleep 0.005; done'`;

/** The log's text with its backups before it. */
export function wholeLog(files: Scratch, name: string): string {
  const backups = readdirSync(files.dir).filter((entry) => entry.startsWith(`${name}.`));
  const oldestFirst = backups.sort((a, b) => Number(b.split('.').at(-1)) - Number(a.split('.').at(-1)));
  return [...oldestFirst, name].map((each) => files.read(each)).join('');
}

/** Also that there are some. */
export function expectConsecutive(text: string): void {
  const lines = text.split('\n').slice(0, -1);
  const wrong = lines.findIndex((line, index) => line !== String(index + 1));
  assert(wrong < 0, `line ${wrong + 1} is out of order: ${lines.slice(Math.max(wrong - 2, 0), wrong + 3).join()}`);
  assert(lines.length > 0, 'there are no lines');
}

export async function untilLogGrows(files: Scratch, name: string): Promise<void> {
  const before = files.read(name);
  await until(() => files.read(name) !== before, `${name} to grow`);
}
