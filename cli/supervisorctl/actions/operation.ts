// What start, stop, signal and clear have in common: each takes processes, groups or `all`, and prints a line apiece.
import type { ProcessResult } from '../../../rpc/client/types';
import { Fault, FAULT_CODES, type FaultName } from '../../../rpc/contract/faults';
import { fullName, parseTarget, type ProcessName } from '../../../rpc/contract/process-names';
import type { Controller } from '../action';
import { EXIT } from '../failures';

export interface Wording {
  readonly done: string;
  /** A fault that means the process is already as wanted. It is printed, and leaves the exit status alone. */
  readonly harmless?: FaultName;
  readonly noGroupStatus?: number;
}

export const STOPPED: Wording = { done: 'stopped', harmless: 'NOT_RUNNING' };
export const STARTED: Wording = { done: 'started', harmless: 'ALREADY_STARTED', noGroupStatus: EXIT.badArguments };

export interface Operation extends Wording {
  readonly doing: string;
  one(name: string): Promise<unknown>;
  group(group: string): Promise<ProcessResult[]>;
  all(): Promise<ProcessResult[]>;
}

const REASONS = new Map<number, string>([
  [FAULT_CODES.BAD_NAME, 'no such process'],
  [FAULT_CODES.BAD_SIGNAL, 'bad signal name'],
  [FAULT_CODES.NO_FILE, 'no such file'],
  [FAULT_CODES.NOT_EXECUTABLE, 'file is not executable'],
  [FAULT_CODES.ALREADY_STARTED, 'already started'],
  [FAULT_CODES.NOT_RUNNING, 'not running'],
  [FAULT_CODES.SPAWN_ERROR, 'spawn error'],
  [FAULT_CODES.ABNORMAL_TERMINATION, 'abnormal termination'],
]);

const NOT_RUNNING_CODES: readonly number[] = [
  FAULT_CODES.SPAWN_ERROR,
  FAULT_CODES.ABNORMAL_TERMINATION,
  FAULT_CODES.NOT_RUNNING,
];

export function report(
  ctl: Controller,
  operation: Wording,
  name: string,
  result: Omit<ProcessResult, keyof ProcessName>,
): void {
  const { status, description } = result;
  if (status === FAULT_CODES.SUCCESS) return ctl.print(`${name}: ${ctl.paint('green', operation.done)}`);
  const harmless = operation.harmless !== undefined && status === FAULT_CODES[operation.harmless];
  ctl.print(`${name}: ${ctl.paint(harmless ? 'yellow' : 'red', 'ERROR')} (${REASONS.get(status) ?? description})`);
  if (!harmless) ctl.exitStatus = NOT_RUNNING_CODES.includes(status) ? EXIT.notRunning : EXIT.failed;
}

export function reportNoGroup(ctl: Controller, { noGroupStatus }: Wording, group: string): void {
  ctl.fail(`${group}: ${ctl.paint('red', 'ERROR')} (no such group)`, noGroupStatus);
}

/** Gives the call on one process the shape of a call on many. */
export async function resultOf({ group, name }: ProcessName, call: Promise<unknown>): Promise<ProcessResult> {
  try {
    await call;
    return { group, name, status: FAULT_CODES.SUCCESS, description: 'OK' };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { group, name, status: error.code, description: error.message };
  }
}

async function resultsFor(ctl: Controller, operation: Operation, target: string): Promise<ProcessResult[]> {
  if (target === 'all') return operation.all();
  const { group, name } = parseTarget(target);
  if (name !== undefined) return [await resultOf({ group, name }, operation.one(target))];
  return operation.group(group).catch((error: unknown) => {
    if (!(error instanceof Fault && error.is('BAD_NAME'))) throw error;
    reportNoGroup(ctl, operation, group);
    return [];
  });
}

export async function applyTo(ctl: Controller, targets: string[], operation: Operation): Promise<void> {
  for (const target of targets.includes('all') ? ['all'] : targets) {
    const results = await ctl.progress(`${operation.doing} ${target}`, resultsFor(ctl, operation, target));
    for (const result of results) report(ctl, operation, fullName(result), result);
  }
}
