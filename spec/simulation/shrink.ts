// Makes a failing history as small as it can be while the same invariant fails.
import { edited, type Edit, type History, type Step } from './history';

const without = <Value>(entries: Readonly<Record<string, Value>>, key: string) =>
  Object.fromEntries(Object.entries(entries).filter(([name]) => name !== key));

/** Without one of these, a program would be broken or of another kind, and fail for that reason. */
const NEEDED_KEYS = [
  'events',
  'socket',
  'oneshot',
  'cron',
  'process_name',
  'supervisor.rpcinterface_factory',
  'stats_enabled',
];

/** Without one section, one key, or one option of a command. */
function* smallerEdits(edit: Edit): Generator<Edit> {
  for (const name of Object.keys(edit)) yield without(edit, name);
  for (const [name, keys] of Object.entries(edit)) {
    for (const [key, value] of Object.entries(keys ?? {})) {
      if (!NEEDED_KEYS.includes(key)) yield { ...edit, [name]: without(keys ?? {}, key) };
      for (const option of value?.match(/ (?!version)\w+=\d+/g) ?? []) {
        yield { ...edit, [name]: { ...keys, [key]: value?.replace(option, '') ?? null } };
      }
    }
  }
}

function* simplerSteps(step: Step): Generator<Step> {
  if (step.do === 'edit') for (const sections of smallerEdits(step.sections)) yield { ...step, sections };
  if ('leavesAfter' in step && step.leavesAfter !== undefined) yield { ...step, leavesAfter: undefined };
  if (step.after > 0) yield { ...step, after: 0 };
}

function* smallerHistories(history: History): Generator<History> {
  const { steps, config } = history;
  for (const [index, { after }] of [...steps.entries()].reverse()) {
    const next = steps[index + 1];
    // The others keep their times.
    yield {
      ...history,
      steps: next ? steps.toSpliced(index, 2, { ...next, after: after + next.after }) : steps.slice(0, -1),
    };
  }
  for (const smaller of smallerEdits(config)) yield { ...history, config: edited({}, smaller) };
  for (const [index, step] of steps.entries()) {
    for (const simpler of simplerSteps(step)) yield { ...history, steps: steps.with(index, simpler) };
  }
  if (history.diskMilliseconds > 0) yield { ...history, diskMilliseconds: 0 };
}

export async function shrink(history: History, stillFails: (smaller: History) => Promise<boolean>): Promise<History> {
  let candidates = [...smallerHistories(history)];
  // Goes on from where it last succeeded, and ends after a whole round without success.
  for (let index = 0, misses = 0; misses < candidates.length;) {
    const candidate = candidates[index % candidates.length];
    if (candidate && (await stillFails(candidate))) {
      index %= candidates.length;
      candidates = [...smallerHistories((history = candidate))];
      misses = 0;
    } else {
      index++;
      misses++;
    }
  }
  return history;
}
