import { useState } from 'preact/hooks';
import type { StateName } from '../../rpc/contract/constants';
import { useApi } from '../api/client';
import { commandsFor } from '../commands/commands';
import { allTarget } from '../commands/target';
import { updateFromConfig } from '../commands/update';
import { Button } from '../components/button';
import { MenuButton } from '../components/menu';
import { countStates, stateLabel, TONES } from '../components/process-state';
import { Search } from '../components/search';
import type { ViewProps } from '../components/view';
import { PlanDialog } from '../plan/dialog';
import { Observable } from '../stores/observable';
import type { TableOptions } from './rows';
import { Summary } from './summary';
import { ProcessTable } from './table';

/** Kept outside the component, so that the filters survive a visit to a process's page. */
const remembered = new Observable<TableOptions>({ search: '', state: undefined, order: 'name', collapsed: new Set() });

const select = (change: Partial<TableOptions>) => remembered.set({ ...remembered.value, ...change });

export function ProcessesView({ daemon }: ViewProps) {
  const api = useApi();
  const selection = remembered.use();
  const [showsPlan, setShowsPlan] = useState(false);
  const { processes, session } = daemon;
  const counts = new Map(countStates(processes));
  // The chosen state keeps its chip when its last process leaves it.
  if (selection.state && !counts.has(selection.state)) counts.set(selection.state, 0);
  const chip = (state: StateName | undefined, count: number) => (
    <button
      key={state}
      type="button"
      class={`chip ${state ? TONES[state] : 'all'}`}
      aria-pressed={state === selection.state}
      onClick={() => select({ state: state === selection.state ? undefined : state })}
    >
      {state ? stateLabel(state) : 'All'} <span class="muted">{count.toLocaleString()}</span>
    </button>
  );

  return (
    <>
      <h1 class="unseen">Processes</h1>
      <Summary processes={processes} />
      <div class="toolbar">
        <Search label="Find a process" value={selection.search} onChange={(search) => select({ search })} />
        <div class="chips" role="group" aria-label="Filter by state">
          {chip(undefined, processes.length)}
          {[...counts].map(([state, count]) => chip(state, count))}
        </div>
        <div class="buttons">
          <Button icon="plan" onClick={() => setShowsPlan(true)}>
            Plan
          </Button>
          {!session.readonly && (
            <>
              <Button icon="config" onClick={() => void updateFromConfig(api)}>
                Reread config
              </Button>
              <MenuButton label="Actions for all processes" items={commandsFor(api, allTarget(processes), processes)}>
                All processes
              </MenuButton>
            </>
          )}
        </div>
      </div>
      {showsPlan && <PlanDialog readonly={session.readonly} onClose={() => setShowsPlan(false)} />}
      <ProcessTable daemon={daemon} selection={selection} onSelect={select} />
    </>
  );
}
