import { STARTING_STRATEGIES, type ConciliationStrategy } from '../../rpc/contract/cluster-constants';
import { FAULT_CODES } from '../../rpc/contract/faults';
import type { Invocation } from '../../rpc/contract/methods';
import type { ClusterOverview } from '../../rpc/contract/schemas/cluster';
import { localApi, type Api } from '../api/client';
import { runBatch } from '../commands/run-batch';
import { showDialog, type DialogOptions } from '../components/dialog';
import type { MenuItem } from '../components/menu';
import { instanceApi, nickOf, sentenceCase, type ApplicationOverview, type ProcessOverview } from './overview';

const VERBS = {
  Start: ['Starting', 'Started'],
  Stop: ['Stopping', 'Stopped'],
  Restart: ['Restarting', 'Restarted'],
  Settle: ['Settling', 'Settled'],
  End: ['Ending', 'Ended'],
  'Shut down': ['Shutting down', 'Shutting down'],
} as const;

type Verb = keyof typeof VERBS;

function runStep(verb: Verb, what: string, step: Invocation, api: Api = localApi): Promise<void> {
  const [doing, done] = VERBS[verb];
  return runBatch(api, {
    words: [`${doing} ${what}`, `${done} ${what}`, `Could not ${verb.toLowerCase()} ${what}`],
    steps: [step],
    harmless: verb === 'Stop' ? [FAULT_CODES.NOT_RUNNING] : [],
  });
}

/** Gives a handler that asks for confirmation, and then runs the call that `step` makes of the dialog's form. */
function confirmThenRun(
  verb: Verb,
  what: string,
  body: DialogOptions['body'],
  step: (form: FormData) => Invocation,
): () => void {
  const question = { title: `${verb} ${what}?`, body, accept: verb, isDangerous: verb !== 'Start' };
  return () => void showDialog(question).then((form) => form && runStep(verb, what, step(form)));
}

function Choices(props: { legend: string; choices: (readonly [value: string, label: string])[]; chosen: string }) {
  return (
    <fieldset class="choices wide">
      <legend>{props.legend}</legend>
      {props.choices.map(([value, label]) => (
        <label key={value}>
          <input type="radio" name="choice" value={value} defaultChecked={value === props.chosen} />
          {label}
        </label>
      ))}
    </fieldset>
  );
}

const chosenIn = (form: FormData) => form.get('choice') as string;

/** For a whole application, or for one of its processes. */
export function applicationCommands(application: ApplicationOverview, process?: ProcessOverview): MenuItem[] {
  const kind = process ? 'process' : 'application';
  const name = process?.namespec ?? application.application_name;
  const strategies = STARTING_STRATEGIES.map((each) => [each, sentenceCase(each)] as const);
  const body = (
    <Choices legend="How to choose an instance" choices={strategies} chosen={application.starting_strategy} />
  );
  const startCommand = (verb: Verb, action: 'start' | 'restart') =>
    confirmThenRun(verb, name, body, (form) => [`supvisors.${action}_${kind}`, chosenIn(form), name]);
  const isDown = (process ? [process] : application.processes).every(({ copies }) => copies.length === 0);
  if (isDown) return [{ label: 'Start', icon: 'start', run: startCommand('Start', 'start') }];
  const stop = confirmThenRun('Stop', name, 'This stops it on every instance.', () => [`supvisors.stop_${kind}`, name]);
  return [
    { label: 'Restart', icon: 'restart', run: startCommand('Restart', 'restart') },
    { label: 'Stop', icon: 'stop', run: stop },
  ];
}

export function clusterCommands({ state, user_ends_sync }: ClusterOverview): MenuItem[] {
  const item = (icon: MenuItem['icon'], verb: Verb, what: string, body: string, step: Invocation) => ({
    label: `${verb} ${what}…`,
    icon,
    run: confirmThenRun(verb, what, body, () => step),
  });
  if (state === 'INITIALIZATION' && user_ends_sync) {
    return [
      item('start', 'End', 'the wait', 'The cluster goes ahead with the instances that are here.', [
        'supvisors.end_sync',
      ]),
    ];
  }
  const stopsAll = 'This stops every application in its stop sequence, and then';
  return [
    item('start', 'Start', 'what does not run', 'This goes through the start sequence again.', [
      'supvisors.restart_sequence',
    ]),
    item('restart', 'Restart', 'the cluster', `${stopsAll} reloads every daemon.`, ['supvisors.restart']),
    item('stop', 'Shut down', 'the cluster', `${stopsAll} ends every daemon, this one too.`, ['supvisors.shutdown']),
  ];
}

const CONCILIATION_LABELS: Record<Exclude<ConciliationStrategy, 'USER'>, string> = {
  INFANTICIDE: 'Keep the oldest',
  SENICIDE: 'Keep the youngest',
  STOP: 'Stop them all',
  RESTART: 'Stop all, start one',
  RUNNING_FAILURE: 'Treat as a crash',
};

export const conciliateAll = confirmThenRun(
  'Settle',
  'all conflicts',
  <Choices
    legend="What to do with the copies of each process"
    choices={Object.entries(CONCILIATION_LABELS)}
    chosen="INFANTICIDE"
  />,
  (form) => ['supvisors.conciliate', chosenIn(form)],
);

export function stopCopies(
  cluster: ClusterOverview,
  { namespec }: ProcessOverview,
  copies: ProcessOverview['copies'],
): void {
  for (const { identifier } of copies) {
    const what = `${namespec} on ${nickOf(cluster, identifier)}`;
    void runStep('Stop', what, ['supervisor.stopProcess', namespec], instanceApi(identifier));
  }
}
