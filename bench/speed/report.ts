import { percentile, type Samples } from './measure';
import { AT_500, METRICS, SCALING_LIMIT, type Metric, type MetricName } from './metrics';
import type { Subject } from './subjects';

export type Results = Record<Subject['name'], Samples>;

const figure = (value: number) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const median = (samples: number[] = []) => percentile(samples, 0.5);

function cell(samples: number[] | undefined): string {
  return samples ? `${figure(median(samples))} (${figure(Math.min(...samples))}–${figure(Math.max(...samples))})` : '';
}

function verdict(name: MetricName, { ours, supervisor, pm2 }: Results): [ratio: string, target: string, met: boolean] {
  const { target = 1, higherIsBetter, mustBeatPm2 }: Metric = METRICS[name];
  const [us, them] = [median(ours[name]), median(supervisor[name])];
  const smaller = AT_500[name];
  if (smaller) {
    const growth = us / 10 / median(ours[smaller]);
    return [`${figure(growth)}x per program`, `under ${SCALING_LIMIT}x that at 500`, growth <= SCALING_LIMIT];
  }
  const ratio = higherIsBetter ? us / them : them / us;
  const met = ratio >= target && !(mustBeatPm2 && us >= median(pm2[name]));
  return [`${figure(ratio)}x`, `${target}x${mustBeatPm2 ? ', ahead of pm2' : ''}`, met];
}

/** A Markdown table of medians, each with its range. */
export function report(results: Results): string {
  const rows = (Object.keys(METRICS) as MetricName[])
    .filter((name) => results.ours[name])
    .map((name) => {
      const [ratio, target, met] = verdict(name, results);
      const cells = [results.ours, results.supervisor, results.pm2].map((samples) => cell(samples[name]));
      return [`${METRICS[name].label} (${METRICS[name].unit})`, ...cells, ratio, target, met ? 'met' : '**missed**'];
    });
  const head = ['Workload', 'supervisord-ts', 'Supervisor', 'pm2', 'Ratio', 'Target', ''];
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
