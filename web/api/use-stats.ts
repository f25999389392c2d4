import { SAMPLE_SECONDS } from '../../rpc/contract/constants';
import { fullName } from '../../rpc/contract/process-names';
import type { ProcessUsage } from '../../rpc/contract/schemas/statistics';
import { usePoll, type Call } from './use-poll';

export const STATS_MILLISECONDS = SAMPLE_SECONDS * 1000;
export const SPARKLINE_SAMPLES = 30;

interface RecentUsage {
  readonly byName: ReadonlyMap<string, ProcessUsage>;
  readonly sampledAt: number;
  readonly loadedAt: number;
}

/** Asks only for the samples that it lacks, since there may be thousands of processes. */
async function loadRecentUsage(call: Call, previous: RecentUsage | undefined): Promise<RecentUsage> {
  const missed = Math.ceil((Date.now() - (previous?.loadedAt ?? 0)) / STATS_MILLISECONDS);
  const samples = Math.min(Math.max(missed, 1), SPARKLINE_SAMPLES);
  const { times, processes } = await call('extended.getProcessStats', { samples });
  const known = times.filter((time) => time <= (previous?.sampledAt ?? 0)).length;
  const extend = (usage: ProcessUsage) => {
    const before = previous?.byName.get(fullName(usage))?.history;
    const joined = (quantity: keyof ProcessUsage['history']) =>
      [...(before?.[quantity] ?? []), ...usage.history[quantity].slice(known)].slice(-SPARKLINE_SAMPLES);
    const history = { cpu_percent: joined('cpu_percent'), memory_bytes: joined('memory_bytes') };
    return [fullName(usage), { ...usage, history }] as const;
  };
  return { byName: new Map(processes.map(extend)), sampledAt: times.at(-1) ?? 0, loadedAt: Date.now() };
}

export const useRecentUsage = () => usePoll(loadRecentUsage, STATS_MILLISECONDS).data?.byName;

export const useHostStats = (samples: number) =>
  usePoll((call) => call('extended.getHostStats', { samples }), STATS_MILLISECONDS).data;
