import { FAULT_CODES } from '../../rpc/contract/faults';
import type { Invocation } from '../../rpc/contract/methods';
import type { Api } from '../api/client';
import type { Process } from '../api/use-daemon';
import { showDialog } from '../components/dialog';
import type { IconName } from '../components/icon';
import type { MenuItem } from '../components/menu';
import { runBatch, type CallBatch } from './run-batch';
import { runChange, type ChangeBatch } from './run-change';
import { countProcesses, type Target } from './target';

interface Command {
  readonly label: string;
  readonly icon: IconName;
  readonly suits: (target: Target) => boolean;
  /** Shows a dialog if the command needs one, and gives the calls to make, or undefined if the user cancels. */
  readonly plan: (target: Target, everyProcess: readonly Process[]) => Promise<CallBatch | ChangeBatch | undefined>;
}

const SIGNALS = ['HUP', 'INT', 'QUIT', 'TERM', 'KILL', 'USR1', 'USR2', 'STOP', 'CONT', 'WINCH'];

const isStarted = ({ statename }: Process) => ['STARTING', 'RUNNING', 'BACKOFF'].includes(statename);
const isStoppable = ({ stoppable }: Process) => stoppable;
const isDown = (process: Process) => !isStarted(process) && process.statename !== 'STOPPING';

const field = (form: FormData, name: string) => form.get(name) as string;

function lifecycle(verb: 'Start' | 'Stop' | 'Restart', doing: string, done: string, steps: ('start' | 'stop')[]) {
  return async (target: Target): Promise<CallBatch | undefined> => {
    const { kind, label, processes } = target;
    const affected = processes.filter({ Start: isDown, Stop: isStoppable, Restart: () => true }[verb]);
    const body = `This ${verb.toLowerCase()}s ${countProcesses(affected.length)}.`;
    const question = { title: `${verb} ${label}?`, body, accept: verb, isDangerous: verb !== 'Start' };
    if (kind !== 'process' && !(await showDialog(question))) return undefined;
    return {
      words: [`${doing} ${label}`, `${done} ${label}`, `Could not ${verb.toLowerCase()} ${label}`],
      steps: steps.map((each) => target[each]),
      harmless: [FAULT_CODES.NOT_RUNNING, FAULT_CODES.ALREADY_STARTED],
    };
  };
}

async function planRestart(target: Target): Promise<ChangeBatch | undefined> {
  const batch = await lifecycle('Restart', 'Restarting', 'Restarted', ['stop', 'start'])(target);
  return batch && { ...batch, begin: (api, id) => api.call('extended.restart', { names: [target.name], id }) };
}

async function planSignal({ label, signal }: Target): Promise<CallBatch | undefined> {
  const choices = SIGNALS.map((name, index) => (
    <label key={name}>
      <input type="radio" name="signal" value={name} defaultChecked={index === 0} />
      {name}
    </label>
  ));
  const body = (
    <fieldset class="choices" aria-label="Signal">
      {choices}
    </fieldset>
  );
  const form = await showDialog({ title: `Send a signal to ${label}`, body, accept: 'Send' });
  if (!form) return undefined;
  const what = `${field(form, 'signal')} to ${label}`;
  return {
    words: [`Sending ${what}`, `Sent ${what}`, `Could not send ${what}`],
    steps: [signal(field(form, 'signal'))],
  };
}

async function planScale({ processes }: Target, everyProcess: readonly Process[]): Promise<CallBatch | undefined> {
  const programs = [...new Set(processes.map(({ program }) => program))];
  const sizeOf = (program: string) =>
    everyProcess.filter((each) => each.program === program && each.group === processes[0]?.group).length;
  const fields = programs.map((program) => (
    <label key={program} class="field">
      <span>Processes of {program}</span>
      <input type="number" name={program} min="1" required defaultValue={String(sizeOf(program))} />
    </label>
  ));
  const body = [...fields, <p class="muted">Those that stay keep running. Surplus ones are stopped.</p>];
  const form = await showDialog({ title: `Scale ${programs.join(', ')}`, body, accept: 'Scale' });
  if (!form) return undefined;
  const wanted = programs.map((program) => [program, Number(field(form, program))] as const);
  const changes = wanted.filter(([program, size]) => size !== sizeOf(program));
  if (changes.length === 0) return undefined;
  const what = changes.map(([program, size]) => `${program} to ${size}`).join(', ');
  return {
    words: [`Scaling ${what}`, `Scaled ${what}`, `Could not scale ${what}`],
    steps: changes.map((change): Invocation => ['extended.scale', ...change]),
  };
}

async function planClear({ label, processes }: Target): Promise<CallBatch | undefined> {
  const what = `the logs of ${label}`;
  const body = `This empties the stdout and stderr logs of ${countProcesses(processes.length)}, and cannot be undone.`;
  if (!(await showDialog({ title: `Clear ${what}?`, body, accept: 'Clear', isDangerous: true }))) return undefined;
  return {
    words: [`Clearing ${what}`, `Cleared ${what}`, `Could not clear ${what}`],
    steps: processes.map(({ fullName }): Invocation => ['supervisor.clearProcessLogs', fullName]),
  };
}

const any = (test: (process: Process) => boolean) => (target: Target) => target.processes.some(test);

const COMMANDS: readonly Command[] = [
  { label: 'Start', icon: 'start', suits: any(isDown), plan: lifecycle('Start', 'Starting', 'Started', ['start']) },
  { label: 'Restart', icon: 'restart', suits: any(isStarted), plan: planRestart },
  { label: 'Stop', icon: 'stop', suits: any(isStoppable), plan: lifecycle('Stop', 'Stopping', 'Stopped', ['stop']) },
  { label: 'Signal…', icon: 'signal', suits: any(({ pid }) => pid !== 0), plan: planSignal },
  { label: 'Scale…', icon: 'scale', suits: ({ kind }) => kind !== 'all', plan: planScale },
  { label: 'Clear logs…', icon: 'clear', suits: () => true, plan: planClear },
];

/** What can be done to the target as it now stands. */
export function commandsFor(api: Api, target: Target, everyProcess: readonly Process[]): MenuItem[] {
  return COMMANDS.filter(({ suits }) => suits(target)).map(({ label, icon, plan }) => ({
    label,
    icon,
    run: () =>
      void plan(target, everyProcess).then(
        (work) => work && ('begin' in work ? runChange(api, work) : runBatch(api, work)),
      ),
  }));
}

/** A command that needs no further input gets a button as well as a place in the menu. */
export const hasOwnButton = ({ label }: MenuItem): boolean => !label.endsWith('…');
