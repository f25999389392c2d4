// What to do about failures and duplicates. Pure.
import type { Application, ClusterProcess } from '../view/applications';
import type { ConciliationStrategy, RunningFailureStrategy, StartingFailureStrategy } from '../enums';
import { isSequenced } from './sequence';

const BY_SEVERITY = ['SHUTDOWN', 'RESTART', 'STOP_APPLICATION', 'RESTART_APPLICATION', 'RESTART_PROCESS'] as const;

/** Of the strategies of processes that failed together, the one that is applied to their application. */
export function runningFailureStrategy(
  strategies: readonly RunningFailureStrategy[],
  stopped: boolean,
): RunningFailureStrategy {
  const mostSevere = BY_SEVERITY.find((strategy) => strategies.includes(strategy)) ?? 'CONTINUE';
  // With nothing left running, the start sequence has to be gone through again.
  return mostSevere === 'RESTART_PROCESS' && stopped ? 'RESTART_APPLICATION' : mostSevere;
}

export function startingFailureStrategy(failed: readonly Pick<ClusterProcess, 'rules'>[]): StartingFailureStrategy {
  const strategies = failed.filter(({ rules }) => rules.required).map(({ rules }) => rules.startingFailure);
  return (['STOP', 'ABORT'] as const).find((strategy) => strategies.includes(strategy)) ?? 'CONTINUE';
}

export function copiesToStop<Copy extends { readonly start: number }>(
  strategy: ConciliationStrategy,
  copies: readonly Copy[],
): Copy[] {
  const oldestFirst = [...copies].sort((a, b) => a.start - b.start);
  if (strategy === 'USER') return [];
  if (strategy === 'SENICIDE') return oldestFirst.slice(0, -1);
  return strategy === 'INFANTICIDE' ? oldestFirst.slice(1) : oldestFirst;
}

/** Whether a distribution starts it: it has failed or is incomplete, and not because somebody stopped it. */
export function needsDistribution({ processes, majorFailure, minorFailure, state }: Application): boolean {
  const sequenced = processes.filter(isSequenced);
  if (sequenced.some((process) => process.failed) && (majorFailure || minorFailure)) return true;
  const wasStopped = sequenced.some((process) => process.state === 'STOPPED' && process.everStarted);
  const isPending = ({ everStarted, rules, copies }: ClusterProcess) =>
    !everStarted || (rules.waitExit && copies.length > 0);
  return !wasStopped && (state === 'STARTING' || sequenced.some(isPending));
}
