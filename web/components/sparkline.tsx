import { SPARKLINE_SAMPLES } from '../api/use-stats';

interface SparklineProps {
  readonly values: readonly number[];
  /** The y axis reaches at least this value, so that noise looks flat. */
  readonly ceiling: number;
  readonly kind: 'cpu' | 'memory';
}

const RIGHT = SPARKLINE_SAMPLES - 1;

export function Sparkline({ values, ceiling, kind }: SparklineProps) {
  const top = Math.max(ceiling, ...values.map((value) => value * 1.15));
  const left = SPARKLINE_SAMPLES - values.length;
  const line = values.map((value, index) => `${left + index},${(97 - (94 * value) / top).toFixed(1)}`).join(' ');
  return (
    <svg class={`sparkline ${kind}`} viewBox={`0 0 ${RIGHT} 100`} preserveAspectRatio="none" aria-hidden="true">
      <line x1="0" y1="97" x2={RIGHT} y2="97" />
      <polygon points={`${left},97 ${line} ${RIGHT},97`} />
      <polyline points={line} />
    </svg>
  );
}
