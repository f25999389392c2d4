import type { Invocation, ResultOf } from '../../rpc/contract/methods';
import type { Api } from '../api/client';
import { showDialog } from '../components/dialog';
import { showToast } from '../components/toasts';
import { explainFault } from './run-batch';
import { runChange } from './run-change';

/** The groups that were added, changed and removed. */
type Changes = ResultOf<'supervisor.reloadConfig'>[0];

const KINDS = [
  ['Added', 'good', 'will be put to use'],
  ['Changed', 'busy', 'will be stopped and started with its new settings'],
  ['Removed', 'bad', 'will be stopped and taken out of use'],
] as const;

async function reread(api: Api): Promise<Changes | undefined> {
  const update = showToast({ tone: 'busy', text: 'Reading the config…' });
  try {
    const [changes] = await api.call('supervisor.reloadConfig', {});
    const hasChanges = changes.flat().length > 0;
    update({ tone: 'good', text: hasChanges ? 'Read the config' : 'No program has changed in the config' });
    return hasChanges ? changes : undefined;
  } catch (error) {
    update({ tone: 'bad', text: 'Could not read the config', details: [explainFault((error as Error).message)] });
    return undefined;
  }
}

/** `supervisorctl update`, with a look at what it would do first. */
export async function updateFromConfig(api: Api): Promise<void> {
  const changes = await reread(api);
  if (!changes) return;
  const items = KINDS.flatMap(([kind, tone, effect], index) =>
    changes[index]?.map((group) => (
      <li key={group}>
        <span class={`badge ${tone}`}>{kind}</span>
        <span>
          <strong>{group}</strong> <span class="muted">{effect}</span>
        </span>
      </li>
    )),
  );
  const body = [<ul class="changes">{items}</ul>, <p class="muted">All other groups keep running.</p>];
  if (!(await showDialog({ title: 'Apply these changes?', body, accept: 'Update' }))) return;

  const [added, changed, removed] = changes;
  const remove = (group: string): Invocation[] => [
    ['supervisor.stopProcessGroup', group],
    ['supervisor.removeProcessGroup', group],
  ];
  const add = (group: string): Invocation => ['supervisor.addProcessGroup', group];
  await runChange(api, {
    words: ['Applying the config', 'Applied the config', 'Could not apply all of the config'],
    begin: (_, id) => api.call('extended.update', { groups: changes.flat(), id }),
    steps: [
      ...removed.flatMap(remove),
      ...changed.flatMap((group) => [...remove(group), add(group)]),
      ...added.map(add),
    ],
  });
}
