import { constants } from 'node:os';

const NUMBERS = new Map<string, number>([...Object.entries(constants.signals), ['SIGRTMIN', 34], ['SIGRTMAX', 64]]);
const NAMES = new Map([...NUMBERS].reverse().map(([name, number]) => [number, name]));

export const SIGKILL = constants.signals.SIGKILL;

/** Accepts `HUP`, `sighup` and `1`. */
export function parseSignal(text: string): number | undefined {
  const word = text.trim().toUpperCase();
  if (/^\+?\d+$/.test(word)) return NAMES.has(Number(word)) ? Number(word) : undefined;
  return NUMBERS.get(word.startsWith('SIG') ? word : `SIG${word}`);
}

export function signalName(signal: number): string {
  return NAMES.get(signal) ?? `signal ${signal}`;
}
