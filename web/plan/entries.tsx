import type { KeyChange, Plan, PlanEntry } from '../../rpc/contract/schemas/changes';

const MOST_ROWS = 200;
const MOST_NAMES = 12;

const ACTIONS: Record<PlanEntry['action'], [label: string, tone: string]> = {
  add: ['Add', 'good'],
  remove: ['Remove', 'bad'],
  restart: ['Restart', 'busy'],
  start: ['Start', 'busy'],
  change: ['In place', 'idle'],
};

/** Neighbours that change in the same way, as the members of a pool do, share a row. */
function rowsOf(entries: readonly PlanEntry[]): (PlanEntry & { names: string[] })[] {
  const rows: (PlanEntry & { names: string[] })[] = [];
  let previous = '';
  for (const entry of entries) {
    const likeness = JSON.stringify({ ...entry, name: '' });
    if (likeness !== previous) rows.push({ ...entry, names: [] });
    rows.at(-1)?.names.push(entry.name);
    previous = likeness;
  }
  return rows;
}

function Keys({ keys, action }: { keys: readonly KeyChange[]; action?: PlanEntry['action'] }) {
  const unset = <span class="muted">unset</span>;
  return (
    <dl class="plan-keys">
      {keys.map(({ key, old, new: now }) => (
        <div key={key}>
          <dt>{key}</dt>
          <dd>
            {action !== 'add' && (old ? <del>{old}</del> : unset)}
            {action !== 'add' && action !== 'remove' && ' → '}
            {action !== 'remove' && (now ? <ins>{now}</ins> : unset)}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function PlanEntries({ plan: { processes, reload, warnings } }: { plan: Plan }) {
  const rows = rowsOf(processes);
  return (
    <>
      {rows.length === 0 && <p>No process needs a change.</p>}
      {rows.length > 0 && (
        <ul class="changes" aria-label="Processes, in the order of an apply">
          {rows.slice(0, MOST_ROWS).map(({ name, names, action, note, keys }) => (
            <li key={`${action} ${name}`}>
              <span class={`badge ${ACTIONS[action][1]}`}>{ACTIONS[action][0]}</span>
              <div>
                <strong>{names.slice(0, MOST_NAMES).join(', ')}</strong>
                {names.length > MOST_NAMES && ` and ${names.length - MOST_NAMES} more`}{' '}
                <span class="muted">{note}</span>
                <Keys keys={keys} action={action} />
              </div>
            </li>
          ))}
        </ul>
      )}
      {rows.length > MOST_ROWS && (
        <p class="muted">
          There are {rows.length - MOST_ROWS} more changes, which <code>supervisorctl plan</code> lists.
        </p>
      )}
      {reload.length > 0 && <h3>Needs a reload, and is not applied</h3>}
      {reload.length > 0 && (
        <ul class="changes" aria-label="Needs a reload">
          {reload.map((change) => (
            <li key={`${change.section} ${change.key}`}>
              <span class="badge idle">Reload</span>
              <div>
                <strong>[{change.section}]</strong> <span class="muted">{change.note}</span>
                <Keys keys={[change]} />
              </div>
            </li>
          ))}
        </ul>
      )}
      {warnings.length > 0 && (
        <ul class="changes" aria-label="Warnings">
          {warnings.slice(0, MOST_ROWS).map((warning, index) => (
            <li key={index}>
              <span class="badge busy">Warning</span>
              <div>{warning}</div>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
