import { CONCILIATION_STRATEGIES, LOG_LEVELS } from '../../../rpc/contract/cluster-constants';
import type { MethodReturning } from '../../../rpc/contract/methods';
import type { Action } from '../action';
import { UsageError } from '../failures';
import { callCluster, callWithWords, formatCell, requireArguments } from './common';

/** Passes its arguments to the method, and prints the answer after the label. */
function callAndPrint(method: MethodReturning<boolean>, label: string, count = 0): Action['run'] {
  return async (ctl, args) => {
    requireArguments(args, count);
    ctl.print(`${label}: ${formatCell(await callWithWords(ctl, method, args))}`);
  };
}

function updateNumprocs(lazy: boolean): Action['run'] {
  return async (ctl, args) => {
    requireArguments(args, 2);
    const [program = '', count = ''] = args;
    if (!/^\d+$/.test(count)) throw new UsageError('ERROR: COUNT must be a whole number');
    await callCluster(ctl, '', 'supvisors.update_numprocs', program, Number(count), true, lazy);
    ctl.print(`${program} numprocs updated: True`);
  };
}

export const CONTROL_ACTIONS: readonly Action[] = [
  {
    name: 'update_numprocs',
    usage: 'PROGRAM COUNT',
    summary: 'Give a program of this instance that many processes',
    run: updateNumprocs(false),
  },
  {
    name: 'lazy_update_numprocs',
    usage: 'PROGRAM COUNT',
    summary: 'The same, but leave surplus processes to end by themselves',
    run: updateNumprocs(true),
  },
  {
    name: 'conciliate',
    usage: 'STRATEGY',
    summary: 'Settle the present conflicts',
    help: [`A STRATEGY is one of ${CONCILIATION_STRATEGIES.join(', ')}.`],
    completes: [CONCILIATION_STRATEGIES],
    run: callAndPrint('supvisors.conciliate', 'Conciliated', 1),
  },
  {
    name: 'restart_sequence',
    summary: 'Go through the whole start sequence again',
    run: callAndPrint('supvisors.restart_sequence', 'Start sequence completed'),
  },
  {
    name: 'sreload',
    summary: 'Stop all applications in order, and reload every instance',
    run: callAndPrint('supvisors.restart', 'Restarted'),
  },
  {
    name: 'sshutdown',
    summary: 'Stop all applications in order, and shut every instance down',
    run: callAndPrint('supvisors.shutdown', 'Shut down'),
  },
  {
    name: 'end_sync',
    usage: '[MASTER]',
    summary: 'Stop waiting for other instances',
    run: callAndPrint('supvisors.end_sync', 'Synchronization ended'),
  },
  {
    name: 'loglevel',
    usage: 'LEVEL',
    summary: "Set the level of this instance's messages about the cluster",
    help: [`A LEVEL is one of ${LOG_LEVELS.join(', ')}.`],
    completes: [LOG_LEVELS],
    run: callAndPrint('supvisors.change_log_level', 'Log level changed', 1),
  },
];
