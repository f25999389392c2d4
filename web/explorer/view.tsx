import { useState } from 'preact/hooks';
import type { MethodName } from '../../rpc/contract/methods';
import { urlOf } from '../api/client';
import { usePoll } from '../api/use-poll';
import { Empty } from '../components/card';
import { Search } from '../components/search';
import type { ViewProps } from '../components/view';
import { linkTo } from '../stores/router';
import { MethodForm, type PathItem } from './method';

const DOCUMENT = 'api/openapi.json';
const FIRST_SHOWN: MethodName = 'supervisor.getAllProcessInfo';

async function loadPaths() {
  const response = await fetch(urlOf(DOCUMENT));
  return Object.entries(((await response.json()) as { paths: Record<string, PathItem> }).paths);
}

/** Browses the daemon's OpenAPI document, and tries its methods. */
export function ExplorerView({ daemon, args: [chosen = FIRST_SHOWN] }: ViewProps) {
  const { data: paths = [] } = usePoll(loadPaths, 60_000);
  const [search, setSearch] = useState('');
  const names = paths.map(([, { post }]) => post.operationId);
  const matching = names.filter((name) => name.toLowerCase().includes(search.toLowerCase()));
  const [path, item] = paths[names.indexOf(chosen)] ?? [];
  return (
    <div class="explorer">
      <nav class="card" aria-label="Methods">
        <Search label="Find a method" value={search} onChange={setSearch} />
        <div class="method-list">
          {matching.map((name) => (
            <a key={name} class="clip" href={linkTo('api', name)} aria-current={name === chosen ? 'page' : undefined}>
              <span class="muted">{name.slice(0, name.indexOf('.') + 1)}</span>
              {name.slice(name.indexOf('.') + 1)}
            </a>
          ))}
        </div>
        <a href={DOCUMENT}>The OpenAPI document</a>
      </nav>
      {path && item ? (
        <MethodForm key={path} path={path} item={item} isReadonly={daemon.session.readonly} />
      ) : (
        <Empty>Choose a method.</Empty>
      )}
    </div>
  );
}
