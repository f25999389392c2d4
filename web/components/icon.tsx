/** Strokes on a grid of 16. */
const PATHS = {
  alert: 'M8 2 14.5 13.5h-13zM8 6.5v3M8 11.5v.1',
  back: 'M10 3 5 8l5 5',
  check: 'm3 8.5 3.5 3.5L13 4.5',
  clear: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.5 9h7l.5-9',
  close: 'm4 4 8 8M12 4l-8 8',
  config: 'M4 1.5h5.5l3 3v10H4zM6.5 7h3.5M8.25 5.25v3.5M6.5 11.5h3.5',
  down: 'm4 6 4 4 4-4',
  download: 'M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10',
  moon: 'M13.5 9.5a5.8 5.8 0 1 1-7-7 5.2 5.2 0 0 0 7 7z',
  more: 'M3 7.5v1M8 7.5v1M13 7.5v1M2.5 8h1M7.5 8h1M12.5 8h1',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  plan: 'm2 4 1.2 1.2L5.5 3M8 4h6M8 8h6M8 12h6M3 8h1.5M3 12h1.5',
  restart: 'M13.2 9.5A5.4 5.4 0 1 1 12.5 5M13 2v3.5H9.5',
  scale: 'm8 2 6 3-6 3-6-3zM2 8l6 3 6-3M2 11l6 3 6-3',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9zM10.5 10.5 14 14',
  signal: 'M9 1.5 3.5 9H8l-1 5.5L12.5 7H8z',
  spinner: 'M8 2a6 6 0 1 1-6 6',
  start: 'M4.5 3v10L13 8z',
  stop: 'M4 4h8v8H4z',
  sun: 'M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5zM8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
