import type { Action } from '../action';
import { UsageError } from '../failures';
import { ask, meansAll, need, show } from './common';

const KINDS = ['Host', 'Process'];
const WORDS = ['host', 'process', 'all'];

function switching(verb: 'enable' | 'disable', summary: string): Action {
  return {
    name: `${verb}_stats`,
    usage: 'host|process|all...',
    summary,
    completes: [WORDS],
    async run(ctl, args) {
      const stray = args.find((word) => !WORDS.includes(word));
      if (stray !== undefined) throw new UsageError(`ERROR: unknown statistics ${stray}`);
      for (const kind of KINDS.filter((each) => meansAll(args) || args.includes(each.toLowerCase()))) {
        await ask(ctl, '', `enable_${kind.toLowerCase()}_statistics`, verb === 'enable');
        ctl.print(`${kind} statistics ${verb}d`);
      }
    },
  };
}

export const STATISTICS_ACTIONS: readonly Action[] = [
  {
    name: 'stats_status',
    summary: 'Show which statistics this instance collects',
    async run(ctl) {
      const status = await ask<Record<string, boolean | number>>(ctl, '', 'get_statistics_status');
      for (const kind of KINDS)
        ctl.print(`Collecting ${kind} statistics: ${show(status[`${kind.toLowerCase()}_stats`])}`);
      ctl.print(`Collecting statistics period: ${show(status.collecting_period)}`);
    },
  },
  switching('enable', 'Collect statistics on this instance'),
  switching('disable', 'Stop collecting statistics on this instance'),
  {
    name: 'stats_period',
    usage: 'SECONDS',
    summary: 'Set the least time between two readings of statistics',
    async run(ctl, args) {
      need(args, 1);
      await ask(ctl, '', 'update_collecting_period', ...args);
      ctl.print('Statistics period updated');
    },
  },
];
