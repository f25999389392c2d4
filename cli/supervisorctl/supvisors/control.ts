import { CONCILIATION_STRATEGIES, LOG_LEVELS } from '../../../lib/features/cluster/enums';
import type { Action } from '../action';
import { UsageError } from '../failures';
import { ask, need, show } from './common';

/** Passes its arguments to the method, and prints the answer after the label. */
function calling(method: string, label: string, count = 0): Action['run'] {
  return async (ctl, args) => {
    need(args, count);
    ctl.print(`${label}: ${show(await ask<boolean>(ctl, '', method, ...args))}`);
  };
}

function scaling(lazy: boolean): Action['run'] {
  return async (ctl, args) => {
    need(args, 2);
    const [program = '', count = ''] = args;
    if (!/^\d+$/.test(count)) throw new UsageError('ERROR: COUNT must be a whole number');
    await ask(ctl, '', 'update_numprocs', program, Number(count), true, lazy);
    ctl.print(`${program} numprocs updated: True`);
  };
}

export const CONTROL_ACTIONS: readonly Action[] = [
  {
    name: 'update_numprocs',
    usage: 'PROGRAM COUNT',
    summary: 'Give a program of this instance that many processes',
    run: scaling(false),
  },
  {
    name: 'lazy_update_numprocs',
    usage: 'PROGRAM COUNT',
    summary: 'The same, but leave surplus processes to end by themselves',
    run: scaling(true),
  },
  {
    name: 'conciliate',
    usage: 'STRATEGY',
    summary: 'Settle the present conflicts',
    help: [`A STRATEGY is one of ${CONCILIATION_STRATEGIES.join(', ')}.`],
    completes: [CONCILIATION_STRATEGIES],
    run: calling('conciliate', 'Conciliated', 1),
  },
  {
    name: 'restart_sequence',
    summary: 'Go through the whole start sequence again',
    run: calling('restart_sequence', 'Start sequence completed'),
  },
  {
    name: 'sreload',
    summary: 'Stop all applications in order, and reload every instance',
    run: calling('restart', 'Restarted'),
  },
  {
    name: 'sshutdown',
    summary: 'Stop all applications in order, and shut every instance down',
    run: calling('shutdown', 'Shut down'),
  },
  {
    name: 'end_sync',
    usage: '[MASTER]',
    summary: 'Stop waiting for other instances',
    run: calling('end_sync', 'Synchronization ended'),
  },
  {
    name: 'loglevel',
    usage: 'LEVEL',
    summary: "Set the level of this instance's messages about the cluster",
    help: [`A LEVEL is one of ${LOG_LEVELS.join(', ')}.`],
    completes: [LOG_LEVELS],
    run: calling('change_log_level', 'Log level changed', 1),
  },
];
