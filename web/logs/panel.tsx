import { Component, type ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Fault } from '../../rpc/contract/faults';
import { useApi } from '../api/client';
import { Button } from '../components/button';
import { Empty } from '../components/card';
import { Icon } from '../components/icon';
import { Search } from '../components/search';
import type { Line } from './scrollback';
import { useLog, type LogName } from './use-log';

const NEAR_END_PIXELS = 40;

/** A match may span several runs, so each is cut by the places of the matches in the whole line. */
function highlighted({ runs, text }: Line, pattern: RegExp | undefined) {
  const edges = pattern
    ? [...text.matchAll(pattern)].flatMap(({ 0: found, index }) => [index, index + found.length])
    : [];
  let position = 0;
  let passed = 0;
  return runs.map((run) => {
    const end = position + run.text.length;
    const pieces = [];
    while (position < end) {
      while ((edges[passed] ?? Infinity) <= position) passed++;
      const piece = text.slice(position, (position = Math.min(edges[passed] ?? end, end)));
      pieces.push(passed % 2 === 1 ? <mark>{piece}</mark> : piece);
    }
    return <span style={{ ...run.style }}>{pieces}</span>;
  });
}

const patternFor = (search: string) =>
  search === '' ? undefined : new RegExp(search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi');

class LogLine extends Component<{ line: Line; search: string }> {
  override shouldComponentUpdate({ line, search }: this['props']): boolean {
    return line !== this.props.line || search !== this.props.search;
  }

  override render() {
    const { line, search } = this.props;
    return <div class={line.isNotice ? 'notice' : undefined}>{highlighted(line, patternFor(search))}</div>;
  }
}

function whyEmpty(lines: readonly Line[] | undefined, error: Error | undefined): string {
  if (lines) return lines.length > 0 ? 'No line matches.' : 'Nothing has been written yet.';
  if (!(error instanceof Fault)) return 'Loading…';
  if (error.message === 'NO_FILE') return 'This output is not logged to a file of its own.';
  return error.is('NO_FILE') ? 'The log file does not exist yet.' : 'This log is not a file that can be read back.';
}

/** Scrolling up pauses it, so that what is being read stays put. */
export function LogPanel({ log, heading }: { log: LogName; heading: ComponentChildren }) {
  const [isFollowing, setFollowing] = useState(true);
  const [search, setSearch] = useState('');
  const { lines, error } = useLog(log, isFollowing);
  useLayoutEffect(() => setFollowing(true), [log.name, log.channel]);
  const downloadUrl = useApi().logUrl?.(log.name, log.channel);
  const pattern = patternFor(search);
  const shown = (pattern ? lines?.filter(({ text }) => text.search(pattern) >= 0) : lines) ?? [];

  const screen = useRef<HTMLDivElement>(null);
  const lastTop = useRef(0);
  useLayoutEffect(() => {
    if (!isFollowing || !screen.current) return;
    screen.current.scrollTop = screen.current.scrollHeight;
    lastTop.current = screen.current.scrollTop;
  }, [lines, search, isFollowing]);
  const onScroll = ({ currentTarget: { scrollTop, scrollHeight, clientHeight } }: { currentTarget: HTMLElement }) => {
    const hasLeftEnd = scrollHeight - scrollTop - clientHeight > NEAR_END_PIXELS;
    if (hasLeftEnd && scrollTop < lastTop.current) setFollowing(false);
  };

  return (
    <section class="card log-panel" aria-label="Log">
      <header class="card-head">
        {heading}
        <Search label="Search the log" value={search} onChange={setSearch} />
        <Button icon={isFollowing ? 'pause' : 'start'} onClick={() => setFollowing(!isFollowing)}>
          {isFollowing ? 'Pause' : 'Follow'}
        </Button>
        {lines && downloadUrl && (
          <a class="icon-button" href={downloadUrl} download aria-label="Download the log" title="Download the log">
            <Icon name="download" />
          </a>
        )}
      </header>
      <div class="log" role="log" aria-live="off" tabIndex={0} ref={screen} onScroll={onScroll}>
        {shown.map((line) => (
          <LogLine key={line.id} line={line} search={search} />
        ))}
        {shown.length === 0 && <Empty>{whyEmpty(lines, error)}</Empty>}
      </div>
    </section>
  );
}
