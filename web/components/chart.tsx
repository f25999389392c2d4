import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { SAMPLE_SECONDS } from '../../rpc/contract/constants';
import { theme } from '../stores/theme';
import { Card } from './card';
import { clockTime } from './time';

const HEIGHT = 160;
const SHORTEST_SPAN_SECONDS = 60;
const BYTE_STEPS = Array.from({ length: 50 }, (_, power) => 2 ** power);

interface Line {
  readonly label: string;
  /** A class of the style sheet that sets `--tone`. */
  readonly kind: 'cpu' | 'memory' | 'in' | 'out';
  readonly values: readonly number[];
}

interface ChartProps {
  readonly title: string;
  readonly times: readonly number[];
  readonly lines: readonly Line[];
  readonly format: (value: number) => string;
  /** The y axis reaches at least this value. */
  readonly ceiling: number;
}

/** A canvas cannot use CSS variables, so this gives the computed colour. */
function resolveColour(element: HTMLElement, variable: string): string {
  element.style.color = `var(--${variable})`;
  return getComputedStyle(element).color;
}

function options(element: HTMLElement, { lines, format, ceiling }: ChartProps): uPlot.Options {
  const colour = (variable: string) => resolveColour(element, variable);
  const axis = {
    stroke: colour('muted'),
    font: `11px ${getComputedStyle(element).fontFamily}`,
    ticks: { show: false },
  };
  const series = lines.map(({ kind }): uPlot.Series => {
    const stroke = colour(kind);
    return {
      stroke,
      fill: stroke.replace('rgb(', 'rgba(').replace(')', ', 0.1)'),
      width: 1.75,
      points: { show: false },
    };
  });
  return {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [10, 26, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    series: [{}, ...series],
    scales: {
      x: { range: (_, first, last) => [Math.min(first, last - SHORTEST_SPAN_SECONDS), last] },
      y: { range: (_, __, highest) => [0, Math.max(highest * 1.1, ceiling)] },
    },
    axes: [
      { ...axis, size: 28, space: 90, grid: { show: false }, values: (_, ticks) => ticks.map(clockTime) },
      {
        ...axis,
        size: 72,
        space: 28,
        incrs: lines[0]?.kind === 'cpu' ? undefined : BYTE_STEPS,
        grid: { stroke: colour('line'), width: 1 },
        values: (_, ticks) => ticks.map((tick) => format(tick).replace('.0', '')),
      },
    ],
  };
}

/** Breaks the lines where nothing was sampled, since sampling stops while no client asks for statistics. */
function withGaps({ times, lines }: ChartProps): uPlot.AlignedData {
  const followsGap = (index: number) => (times[index] ?? 0) - (times[index - 1] ?? Infinity) > SAMPLE_SECONDS * 3;
  return [
    times.flatMap((time, index) => (followsGap(index) ? [time - SAMPLE_SECONDS, time] : time)),
    ...lines.map(({ values }) => values.flatMap((value, index) => (followsGap(index) ? [null, value] : value))),
  ];
}

/** Its legend gives the values under the pointer, or else the latest. */
export function Chart(props: ChartProps) {
  const { title, lines, format, ceiling } = props;
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const [pointed, setPointed] = useState<number | undefined>(undefined);
  const data = withGaps(props);

  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return undefined;
    const hooks = { setCursor: [({ cursor }: uPlot) => setPointed(cursor.idx ?? undefined)] };
    const made = (plot.current = new uPlot({ ...options(target, props), hooks }, data, target));
    const observer = new ResizeObserver(() => made.setSize({ width: target.clientWidth, height: HEIGHT }));
    observer.observe(target);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [theme.use(), ceiling]);
  useLayoutEffect(() => plot.current?.setData(data), [props.times]);

  const legend = lines.map(({ label, kind }, index) => {
    const value = data[index + 1]?.[pointed ?? data[0].length - 1];
    return (
      <span key={label} class={`legend ${kind}`}>
        {label} <strong>{typeof value === 'number' ? format(value) : '–'}</strong>
      </span>
    );
  });
  return (
    <Card title={title} aside={<div class="legends">{legend}</div>}>
      <div class="chart" ref={element} />
    </Card>
  );
}
