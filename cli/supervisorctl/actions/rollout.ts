// What apply and restart --rolling share: their flags, and how their steps and outcome are printed.
import type { ChangeReport, ChangeStep, RollingOptions } from '../../../rpc/client/types';
import { FAULT_CODES } from '../../../rpc/contract/faults';
import { DONE_WORDS } from '../../../rpc/contract/format';
import type { FlagValues } from '../../flags';
import type { Controller } from '../action';
import { escapeControls } from '../escape-controls';
import { UsageError } from '../failures';
import { report } from './operation';

export function readPace({ batch = '1', delay = '0' }: FlagValues): RollingOptions {
  if (!/^[1-9]\d{0,8}$/.test(String(batch))) throw new UsageError('Error: --batch requires a whole number above 0');
  if (!/^(\d{1,9}(\.\d*)?|\.\d+)$/.test(String(delay))) {
    throw new UsageError('Error: --delay requires a number of seconds');
  }
  return { batch: Number(batch), delay: Number(delay) };
}

/** A failed step sets the exit status as it would in `start`. */
export function stepPrinter(ctl: Controller): (step: ChangeStep) => void {
  let isRollingBack = false;
  return ({ action, status, rollback, ...step }) => {
    const [name, description] = [escapeControls(step.name), escapeControls(step.description)];
    if (rollback && !isRollingBack) ctl.print(ctl.paint('yellow', 'Rolling back'));
    isRollingBack = rollback;
    if (action === 'skip' && status === FAULT_CODES.SUCCESS) ctl.print(`${name}: ${description}`);
    else report(ctl, { done: DONE_WORDS[action] }, name, { status, description });
  };
}

/** The cause, with the program's last lines. Empty if all went well. */
export function failureLines({ kind, state, cause, lines }: ChangeReport): string[] {
  if (state === 'done') return [];
  return [`ERROR: ${kind} ${state}: ${cause}`, ...lines.map((line) => `  | ${line}`)].map(escapeControls);
}

export function printNotes(ctl: Controller, { notes }: ChangeReport): void {
  for (const note of notes) ctl.print(escapeControls(note));
}
