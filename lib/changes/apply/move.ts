// What has to happen to one process for it to have other settings.
import type { ProcessSettings } from '../../config/settings';
import type { ManagedProcess } from '../../process/managed-process';
import { isExpected, restartsAfter } from '../../process/restart-policy';
import { isMet } from '../conditions';
import { differingSettings, needsOf, type SettingName } from './restart-table';

export interface Move {
  /** `change` is in place. `replace` puts a new process in place of the old one, which it stops first. */
  readonly kind: 'add' | 'remove' | 'replace' | 'change';
  readonly from: ProcessSettings | undefined;
  readonly to: ProcessSettings | undefined;
  /** The process that has `from`, as the plan is made. */
  readonly process: ManagedProcess | undefined;
  starts: boolean;
  /** A job that has finished, and would run just the same again. */
  readonly keepsResult?: boolean;
}

export function settingsOf({ from, to }: Pick<Move, 'from' | 'to'>): ProcessSettings {
  const settings = to ?? from;
  if (!settings) throw new Error('internal error: a move has no settings');
  return settings;
}

export const programOf = (move: Move): string => settingsOf(move).programName;

/** One that has failed is started too, since the change may be the fix. One that was stopped stays stopped. */
function startsAgain(process: ManagedProcess, to: ProcessSettings): boolean {
  const { isStoppable, state, settings, forbidden, record } = process;
  // A scheduled job runs at its times only.
  if (forbidden || (to.cron !== undefined && to.oneshot)) return false;
  if (isStoppable) return true;
  if (to.cron !== undefined || !process.mayAutostart) return false;
  if (state === 'STOPPED' || state === 'STOPPING') return record.startTime === 0 && to.autostart && !settings.autostart;
  return to.autostart || (state === 'FATAL' && !settings.oneshot);
}

export function replacement(process: ManagedProcess, to: ProcessSettings): Move {
  const from = process.settings;
  const isDone = from.oneshot && to.oneshot && process.state === 'EXITED' && isMet(process) && !process.isStoppable;
  const keepsResult = isDone && !needsOf(differingSettings(from, to)).has('a spawn');
  return { kind: 'replace', from, to, process, starts: !keepsResult && startsAgain(process, to), keepsResult };
}

/** Whether it would be up, or on its way, if it had had these settings all along. */
function isRevivedBy(process: ManagedProcess, to: ProcessSettings, differing: readonly SettingName[]): boolean {
  const { state, settings, record } = process;
  const { phase, lastExit } = record;
  // Otherwise its next try has the new settings anyway.
  if (process.isStarted) return phase.kind === 'probing' && differing.includes('ready');
  if (state === 'STOPPED') return true;
  if (needsOf(differing).has('a start') && !isMet(process)) return true;
  const restarts = (each: ProcessSettings) => lastExit !== undefined && restartsAfter(each, isExpected(each, lastExit));
  return phase.kind === 'exited' && restarts(to) && !restarts(settings);
}

/** `configured` is what the old config would give it today. It differs from its settings only after `scale`. */
export function moveOf(process: ManagedProcess, to: ProcessSettings, configured?: ProcessSettings): Move | undefined {
  const from = process.settings;
  const edited = differingSettings(configured ?? from, to);
  const differing = differingSettings(from, to).filter((name) => edited.includes(name));
  if (differing.length === 0) return undefined;
  const needs = needsOf(differing);
  const replaced = replacement(process, to);
  // A run that is under way is left to end.
  const isScheduled = from.cron !== undefined && to.cron !== undefined && to.oneshot;
  if (needs.has('a new process') || (needs.has('a spawn') && !isScheduled)) return replaced;
  if (replaced.starts && isRevivedBy(process, to, differing)) return replaced;
  const adjusted = Object.freeze({ ...from, ...Object.fromEntries(differing.map((name) => [name, to[name]])) });
  const isComplete = differingSettings(adjusted, to).length === 0;
  return { kind: 'change', from, to: isComplete ? to : adjusted, process, starts: false };
}
