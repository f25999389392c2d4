// The actions of Supervisor's own page. Scripts look for these very messages.
import { ctime } from '../../lib/logs/timestamps';
import { Fault, FAULT_CODES, type FaultName } from '../contract/faults';
import type { Caller } from '../contract/methods';
import type { CallContext } from '../methods/method';

const START_FAILURES: readonly (readonly [FaultName, string])[] = [
  ['NO_FILE', 'no such file'],
  ['NOT_EXECUTABLE', 'file not executable'],
  ['ALREADY_STARTED', 'already started'],
  ['SPAWN_ERROR', 'spawn error'],
  ['ABNORMAL_TERMINATION', 'abnormal termination'],
];

const now = () => ctime(Date.now());

/** Rejects with the fault of the first step that counts as a failure. */
async function restart(call: Caller, target: string, counts: (status: number) => boolean): Promise<void> {
  const failed = (await call('extended.restart', [target])).steps.find(({ status }) => counts(status));
  if (failed) throw new Fault(failed.status, failed.description);
}

const isFailure = (status: number) => status !== FAULT_CODES.SUCCESS && status !== FAULT_CODES.NOT_RUNNING;
/** Supervisor's page says nothing of what became of each process. */
const failsAll = (status: number) => status === FAULT_CODES.SHUTDOWN_STATE;

export const LEGACY_ACTIONS = new Map<string, (call: Caller, name: string) => Promise<string>>([
  ['refresh', () => Promise.resolve(`Page refreshed at ${now()}`)],
  ['stopall', (call) => call('supervisor.stopAllProcesses').then(() => `All stopped at ${now()}`)],
  ['restartall', (call) => restart(call, 'all', failsAll).then(() => `All restarted at ${now()}`)],
  ['start', (call, name) => call('supervisor.startProcess', name).then(() => `Process ${name} started`)],
  ['stop', (call, name) => call('supervisor.stopProcess', name).then(() => `Process ${name} stopped`)],
  [
    'restart',
    async (call, name) => {
      // Here `all` is the name of a program like any other.
      await restart(call, name === 'all' ? 'all:all' : name, isFailure);
      return `Process ${name} restarted`;
    },
  ],
  ['clearlog', (call, name) => call('supervisor.clearProcessLogs', name).then(() => `Log for ${name} cleared`)],
]);

export function callerFor(context: CallContext): Caller {
  const call = (method: string, ...args: unknown[]) => context.methods.callAsync(context, method, args);
  return call as Caller;
}

export function describeFault(fault: Fault, name: string): string {
  if (fault.is('BAD_NAME')) return `No such process named ${name}`;
  const reason = START_FAILURES.find(([known]) => fault.is(known))?.[1];
  return reason ? `ERROR: Process ${name}: ${reason}` : `unexpected rpc fault [${fault.code}] ${fault.message}`;
}
