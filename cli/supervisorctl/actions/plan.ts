import type { KeyChange, Plan } from '../../../rpc/client/types';
import type { FlagValues } from '../../flags';
import type { Colour, Controller } from '../action';
import { escapeControls } from '../escape-controls';
import { EXIT } from '../failures';
import { explainRefusal } from './refusals';
import { requireServer } from './server-check';

type Entry = Plan['processes'][number];

const ACTIONS: Record<Entry['action'], [words: string, colour: Colour]> = {
  add: ['add', 'green'],
  remove: ['remove', 'red'],
  restart: ['restart', 'yellow'],
  start: ['start', 'yellow'],
  change: ['change in place', 'green'],
};

const aside = (note: string) => (note ? ` (${escapeControls(note)})` : '');

function describeKey({ key, old, new: now }: KeyChange, action?: Entry['action']): string {
  const values = action === 'add' ? [now] : action === 'remove' ? [old] : [old, now];
  return escapeControls(`${key}: ${values.map((value) => value || '(unset)').join(' -> ')}`);
}

function describeEntry(ctl: Controller, { name, action, note, keys }: Entry): string[] {
  const [words, colour] = ACTIONS[action];
  const heading = `${escapeControls(name)}: ${ctl.paint(colour, words)}${aside(note)}`;
  return [heading, ...keys.map((key) => `  ${describeKey(key, action)}`)];
}

function describePlan(ctl: Controller, { processes, reload, warnings }: Plan): string[] {
  const reloads = reload.map((key) => `  [${escapeControls(key.section)}] ${describeKey(key)}${aside(key.note)}`);
  return [
    ...(processes.length > 0 ? processes.flatMap((entry) => describeEntry(ctl, entry)) : ['No process needs a change']),
    ...(reloads.length > 0 ? [ctl.paint('yellow', 'Needs a reload:'), ...reloads] : []),
    ...warnings.map((warning) => `${ctl.paint('yellow', 'warning')}: ${escapeControls(warning)}`),
  ];
}

export async function plan(ctl: Controller, groups: string[], { json }: FlagValues): Promise<void> {
  await requireServer(ctl, EXIT.failed);
  const found = await ctl.client.plan(groups).catch(explainRefusal('plan'));
  const lines = json ? JSON.stringify(found, null, 2).split('\n').map(escapeControls) : describePlan(ctl, found);
  await ctl.write(`${lines.join('\n')}\n`);
}
