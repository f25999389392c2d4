import type { Action } from '../action';
import { UsageError } from '../failures';
import { callCluster, callWithWords, formatCell, meansAll, requireArguments } from './common';

const KINDS = [
  ['host', 'Host'],
  ['process', 'Process'],
] as const;
const WORDS = ['host', 'process', 'all'];

function toggleAction(verb: 'enable' | 'disable', summary: string): Action {
  return {
    name: `${verb}_stats`,
    usage: 'host|process|all...',
    summary,
    completes: [WORDS],
    async run(ctl, args) {
      const stray = args.find((word) => !WORDS.includes(word));
      if (stray !== undefined) throw new UsageError(`ERROR: unknown statistics ${stray}`);
      for (const [kind, label] of KINDS.filter(([each]) => meansAll(args) || args.includes(each))) {
        await callCluster(ctl, '', `supvisors.enable_${kind}_statistics`, verb === 'enable');
        ctl.print(`${label} statistics ${verb}d`);
      }
    },
  };
}

export const STATISTICS_ACTIONS: readonly Action[] = [
  {
    name: 'stats_status',
    summary: 'Show which statistics this instance collects',
    async run(ctl) {
      const status = await callCluster(ctl, '', 'supvisors.get_statistics_status');
      for (const [kind, label] of KINDS)
        ctl.print(`Collecting ${label} statistics: ${formatCell(status[`${kind}_stats`])}`);
      ctl.print(`Collecting statistics period: ${formatCell(status.collecting_period)}`);
    },
  },
  toggleAction('enable', 'Collect statistics on this instance'),
  toggleAction('disable', 'Stop collecting statistics on this instance'),
  {
    name: 'stats_period',
    usage: 'SECONDS',
    summary: 'Set the least time between two readings of statistics',
    async run(ctl, args) {
      requireArguments(args, 1);
      await callWithWords(ctl, 'supvisors.update_collecting_period', args);
      ctl.print('Statistics period updated');
    },
  },
];
