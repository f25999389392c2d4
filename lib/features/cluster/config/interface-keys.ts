import { BadValue } from '../../../config/errors';
import type { KeyTable } from '../../../config/keys/key';
import { boolean, decimal, items, portNumber, text } from '../../../config/keys/values';
import { between, listOf, word } from './values';

export const statisticsPeriod = between(1, 3600, decimal);

const MOST_PERIODS = 3;

function periods(value: string, directory: string): readonly number[] {
  const found = new Set(listOf(statisticsPeriod)(value, directory));
  if (found.size === 0 || found.size > MOST_PERIODS) throw new BadValue(`give 1 to ${MOST_PERIODS} periods`);
  return [...found];
}

/** Earlier releases of Supvisors took a boolean. */
function statisticsKind(value: string) {
  if (/^(true|false|yes|no|on|[01])$/i.test(value)) return boolean(value) ? 'ALL' : 'OFF';
  return word(['OFF', 'HOST', 'PROCESS', 'ALL'])(value);
}

function statisticsKinds(value: string): { readonly host: boolean; readonly process: boolean } {
  const kinds = items(value).map(statisticsKind);
  const has = (kind: 'HOST' | 'PROCESS') => kinds.includes(kind) || kinds.includes('ALL');
  return { host: has('HOST'), process: has('PROCESS') };
}

/** The options of [rpcinterface:supvisors] that concern the event interface and the statistics. */
export const INTERFACE_KEYS = {
  event_link: { convert: word(['NONE', 'WS', 'ZMQ']), default: 'NONE', help: 'How events are published: WS or ZMQ.' },
  event_port: { convert: portNumber, help: 'The port of the events. By default, the HTTP port plus one.' },
  event_host: { convert: text, help: 'Their interface, or * for all. By default, that of [inet_http_server].' },
  stats_enabled: {
    convert: statisticsKinds,
    default: 'ALL',
    help: 'Which statistics this instance gives out: OFF, HOST, PROCESS or ALL.',
  },
  stats_collecting_period: { convert: statisticsPeriod, default: '5', help: 'The least seconds between two readings.' },
  stats_periods: { convert: periods, default: '10', help: 'Up to three spans, in seconds, to publish averages over.' },
} satisfies KeyTable;

const WHOLE_LOGS = 'the dashboard follows logs as they grow';

export const NEEDLESS_INTERFACE_KEYS = [
  ['stats_histo', 'the dashboard keeps ten minutes of history'],
  ['stats_irix_mode', "a process's CPU is always given in percent of one core"],
  ['tail_limit', WHOLE_LOGS],
  ['tailf_limit', WHOLE_LOGS],
] as const;
