import type { MetricName } from './metrics';
import type { Program } from './subjects';

export type Samples = Partial<Record<MetricName, number[]>>;

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export async function repeat(count: number, sample: () => Promise<number>): Promise<number[]> {
  const samples = [];
  while (samples.length < count) samples.push(await sample());
  return samples;
}

export function percentile(samples: readonly number[], fraction: number): number {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length * fraction)] ?? NaN;
}

export function programs(count: number, argv = ['/bin/sleep', '3600'], keys: Program['keys'] = {}): Program[] {
  return Array.from({ length: count }, (_, index) => ({ name: `p${index}`, argv, keys }));
}
