// Every built-in action. A row gives dispatch, help and completion; its code is loaded only when it runs.
import type { FlagTable } from '../../flags';
import type { Action, ActionSet, Controller } from '../action';
import { STATE_COLOURS, status } from './status';

const lazy =
  <Name extends string>(load: () => Promise<Record<NoInfer<Name>, Action['run']>>, name: Name): Action['run'] =>
  async (...args) =>
    (await load())[name](...args);

const processes = () => import('./processes');
const logs = () => import('./logs');
const groups = () => import('./groups');
const overrides = () => import('./overrides');
const daemon = () => import('./daemon');

const TARGETS = 'A TARGET is a process (NAME or GROUP:NAME), a whole group (GROUP:*), or all.';
const OVERRIDE_NAMES = 'A NAME is a program, a process (GROUP:NAME) or a whole group (GROUP:*).';
const TAIL_OPTIONS = ['-BYTES  Print that many bytes from the end, not 1600', '-f      Keep printing, until Ctrl-C'];
const SIGNALS = ['HUP', 'INT', 'QUIT', 'KILL', 'TERM', 'USR1', 'USR2', 'STOP', 'CONT', 'WINCH'];

const PACE_FLAGS: FlagTable = {
  batch: { value: 'N', help: 'Take down this many processes at a time, not one' },
  delay: { value: 'SECONDS', help: 'Wait this long between batches' },
};

function quit(ctl: Controller): void {
  ctl.print('');
  ctl.quit();
}

const ACTIONS: readonly Action[] = [
  {
    name: 'status',
    usage: '[TARGET...]',
    summary: 'Show the state of processes',
    help: [TARGETS, 'Exits with 3 if any of them is stopped, and with 4 if a name or the daemon is not found.'],
    completes: ['targets'],
    flags: { json: { help: 'Print an array with an object for each process' } },
    run: status,
  },
  {
    name: 'start',
    usage: 'TARGET...',
    summary: 'Start processes, and wait until they are running',
    help: [TARGETS],
    completes: ['targets'],
    run: lazy(processes, 'start'),
  },
  {
    name: 'stop',
    usage: 'TARGET...',
    summary: 'Stop processes, and wait until they have gone',
    help: [TARGETS],
    completes: ['targets'],
    run: lazy(processes, 'stop'),
  },
  {
    name: 'restart',
    usage: 'TARGET...',
    summary: 'Stop processes, then start them',
    help: [TARGETS, 'They keep the settings they had: apply and update take up changes to the config.'],
    completes: ['targets'],
    flags: {
      rolling: { help: 'One at a time, each RUNNING before the next; give up at the first failure' },
      ...PACE_FLAGS,
      'no-rollback': { help: 'Taken as apply takes it, though a restart has nothing to roll back' },
    },
    run: lazy(() => import('./restart'), 'restart'),
  },
  {
    name: 'wait',
    usage: 'NAME [STATE]',
    summary: 'Wait until a process, or all of GROUP:*, is RUNNING or in another state',
    help: ['Exits with 1 if time runs out, and with 7 if a process is FATAL instead.'],
    flags: { timeout: { value: 'SECONDS', help: 'Give up after this long' } },
    completes: ['processes', Object.keys(STATE_COLOURS), []],
    run: lazy(() => import('./wait'), 'wait'),
  },
  {
    name: 'scale',
    usage: 'PROGRAM N',
    summary: 'Give a program N processes, leaving alone those it keeps',
    completes: ['groups', []],
    run: lazy(overrides, 'scale'),
  },
  {
    name: 'disable',
    usage: 'NAME...',
    summary: 'Stop processes, and keep anything from starting them',
    help: [OVERRIDE_NAMES],
    completes: ['processes'],
    run: lazy(overrides, 'disable'),
  },
  {
    name: 'enable',
    usage: 'NAME...',
    summary: 'Undo disable, and start what has autostart',
    help: [OVERRIDE_NAMES],
    completes: ['processes'],
    run: lazy(overrides, 'enable'),
  },
  {
    name: 'signal',
    usage: 'SIGNAL TARGET...',
    summary: 'Send a signal to processes',
    help: ['SIGNAL is a name, such as HUP, or a number.', TARGETS],
    completes: [SIGNALS, 'targets'],
    run: lazy(processes, 'signal'),
  },
  {
    name: 'pid',
    usage: '[NAME... | all]',
    summary: 'Print the pid of the daemon, or of processes',
    help: ['A process that is not running has pid 0.'],
    completes: ['processes'],
    run: lazy(processes, 'pid'),
  },
  {
    name: 'tail',
    usage: '[-f | -BYTES] NAME [stdout | stderr]',
    summary: "Print the end of a process's log",
    help: TAIL_OPTIONS,
    completes: ['processes', ['stdout', 'stderr'], []],
    run: lazy(logs, 'tail'),
  },
  {
    name: 'logs',
    usage: 'TARGET...',
    summary: 'Print the end of several logs, with a name before each line',
    help: [TARGETS],
    flags: { follow: { short: 'f', help: 'Keep printing, until Ctrl-C' } },
    completes: ['targets'],
    run: lazy(() => import('./merged-logs'), 'logs'),
  },
  {
    name: 'maintail',
    usage: '[-f | -BYTES]',
    summary: "Print the end of the daemon's own log",
    help: TAIL_OPTIONS,
    run: lazy(logs, 'maintail'),
  },
  {
    name: 'clear',
    usage: 'TARGET...',
    summary: 'Empty the logs of processes',
    help: [TARGETS],
    completes: ['targets'],
    run: lazy(processes, 'clear'),
  },
  {
    name: 'fg',
    usage: 'NAME',
    summary: "Show a process's output and send it what you type",
    help: ['Ctrl-C or Ctrl-D leaves it running in the background again.'],
    completes: ['processes', []],
    run: lazy(() => import('./foreground'), 'foreground'),
  },
  {
    name: 'top',
    usage: '[TARGET...]',
    summary: 'Show what the host and the processes use, live',
    help: [TARGETS, 'Keys: c, m, r and n change the order, and q leaves. Anywhere but on a terminal it prints once.'],
    flags: {
      sort: { value: 'COLUMN', help: 'Order by cpu (the default), memory, restarts or name' },
      once: { help: 'Print one table and exit' },
    },
    completes: ['targets'],
    run: lazy(() => import('./top'), 'top'),
  },
  {
    name: 'listen',
    usage: '[TARGET...]',
    summary: 'Print events as they happen, until Ctrl-C',
    help: [TARGETS],
    flags: {
      json: { help: 'Print each as a line of JSON' },
      events: { value: 'NAMES', help: 'Only these, as in events=; by default all but the ticks' },
    },
    completes: ['targets'],
    run: lazy(() => import('./listen'), 'listen'),
  },
  { name: 'reread', summary: 'List the groups whose config has changed', run: lazy(groups, 'reread') },
  {
    name: 'plan',
    usage: '[GROUP...]',
    summary: 'Show what apply would do, and change nothing',
    help: ['For each process: add, remove, restart or change in place, with the keys that differ. Secrets are masked.'],
    flags: { json: { help: 'Print the plan as a JSON object' } },
    completes: ['groups'],
    run: lazy(() => import('./plan'), 'plan'),
  },
  {
    name: 'apply',
    usage: '[GROUP...]',
    summary: 'Put changes to the config into effect, a process at a time',
    help: [
      'Touches only what has changed, in dependency order, and waits until each process is ready.',
      'At the first failure it puts the old settings back, and exits with 1.',
    ],
    flags: { ...PACE_FLAGS, 'no-rollback': { help: 'Stop at the first failure, and leave things as they are' } },
    completes: ['groups'],
    run: lazy(() => import('./apply'), 'apply'),
  },
  {
    name: 'update',
    usage: '[GROUP... | all]',
    summary: 'Replace the groups whose config has changed',
    help: ['Adds new groups, restarts changed ones and removes those that are gone. The others keep running.'],
    completes: ['groups'],
    run: lazy(() => import('./update'), 'update'),
  },
  { name: 'avail', summary: 'List the processes in the config, in use or not', run: lazy(groups, 'avail') },
  {
    name: 'add',
    usage: 'GROUP...',
    summary: 'Put groups to use that reread has found',
    completes: ['groups'],
    run: lazy(groups, 'add'),
  },
  {
    name: 'remove',
    usage: 'GROUP...',
    summary: 'Take stopped groups out of use',
    completes: ['groups'],
    run: lazy(groups, 'remove'),
  },
  { name: 'reload', summary: 'Stop everything and start again from the config', run: lazy(daemon, 'reload') },
  {
    name: 'shutdown',
    summary: 'Stop everything and end the daemon',
    flags: { keep: { help: 'Leave the programs running, for the next daemon to adopt. Needs adopt=true' } },
    run: lazy(daemon, 'shutdown'),
  },
  {
    name: 'upgrade',
    summary: 'Replace the daemon with the version now installed',
    help: ['No program restarts, and changes to the config stay pending. A version that fails its check is refused.'],
    run: lazy(() => import('./handover'), 'upgrade'),
  },
  { name: 'version', summary: "Print the daemon's version", run: lazy(daemon, 'version') },
  {
    name: 'open',
    usage: 'URL',
    summary: 'Turn to another daemon',
    help: ['URL is unix:///path, http://host:port or https://host:port.'],
    run: lazy(daemon, 'open'),
  },
  {
    name: 'help',
    usage: '[ACTION]',
    summary: 'List the actions, or describe one',
    completes: ['actions', []],
    run: lazy(() => import('./help'), 'help'),
  },
  { name: 'quit', usage: '', summary: 'Leave the shell', run: quit },
  { name: 'exit', usage: '', summary: 'Leave the shell', run: quit },
];

/** Those that Supervisor does not have, so that no script written for it reads what they print. */
const ADDED = ['wait', 'scale', 'disable', 'enable', 'logs', 'top', 'listen', 'plan', 'apply', 'upgrade'];

export const DEFAULT_SET: ActionSet = {
  name: 'default',
  actions: ACTIONS.map((action) => ({ ...action, checkedArguments: Infinity, plain: !ADDED.includes(action.name) })),
};
