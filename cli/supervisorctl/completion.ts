// Tab completion, for the interactive shell and, through `supervisorctl --complete WORD...`, for bash and zsh.
// In both, the last word is the one being typed.
import { byText } from '../../lib/config/compare';
import { SupervisorClient } from '../../rpc/client/client';
import { fullName } from '../../rpc/contract/process-names';
import type { FlagTable } from '../flags';
import { findAction, type Candidates, type Controller } from './action';
import { DEFAULT_SET } from './actions/table';
import { FLAGS, loadSettings, parseCommandLine } from './command-line';
import { isBuiltIn, loadPlugins } from './plugins';

const TIMEOUT_MILLISECONDS = 2000;

type Sources = Pick<Controller, 'client' | 'actionSets'>;

async function expand(sources: Sources, candidates: Candidates, typed: string): Promise<readonly string[]> {
  if (typeof candidates !== 'string') return candidates;
  if (candidates === 'actions') return sources.actionSets.flatMap(({ actions }) => actions.map(({ name }) => name));
  const { client } = sources;
  if (candidates === 'groups') {
    // Only the config has the groups that can be added, and only the processes those whose section is gone.
    const known = [...(await client.getAllConfigInfo()), ...(await client.getAllProcessInfo())];
    return known.map(({ group }) => group);
  }
  const processes = await client.getAllProcessInfo();
  const names = processes.map((each) => (typed.includes(':') ? `${each.group}:${each.name}` : fullName(each)));
  if (candidates === 'processes') return names;
  return [...names, ...names.filter((name) => name.includes(':')).map((name) => name.replace(/:.*/s, ':*')), 'all'];
}

const flagNames = (table: FlagTable = {}) => Object.keys(table).map((name) => `--${name}`);

function matching(words: readonly string[], typed: string): string[] {
  return [...new Set(words)].filter((word) => word.startsWith(typed)).sort(byText);
}

function candidatesFor(sources: Sources, [name, ...args]: string[], typed: string): Candidates {
  if (name === undefined) return 'actions';
  const { completes = [], flags } = findAction(sources, name) ?? {};
  if (typed.startsWith('-')) return [...flagNames(flags), '--help'];
  const takesValue = (word = '') => word.startsWith('--') && flags?.[word.slice(2)]?.value !== undefined;
  if (takesValue(args.at(-1))) return [];
  const operands = args.filter((word, at) => !word.startsWith('-') && !takesValue(args[at - 1]));
  return completes[operands.length] ?? completes.at(-1) ?? [];
}

/** Offers nothing when the daemon cannot be asked. */
export async function completeAction(sources: Sources, words: string[]): Promise<string[]> {
  const typed = words.at(-1) ?? '';
  const found = expand(sources, candidatesFor(sources, words.slice(0, -1), typed), typed).catch(() => []);
  const tooLate = new Promise<string[]>((resolve) => setTimeout(resolve, TIMEOUT_MILLISECONDS, []).unref());
  return matching(await Promise.race([found, tooLate]), typed);
}

/** Offers nothing for a flag's value, where the shell's own file names serve. */
export async function completeCommandLine(words: string[]): Promise<string[]> {
  const typed = words.at(-1) ?? '';
  let client: SupervisorClient | undefined;
  try {
    const { flags, operands } = parseCommandLine(words.slice(0, -1));
    if (operands.length === 0 && typed.startsWith('-')) return matching(flagNames(FLAGS), typed);
    const settings = await loadSettings(flags);
    // The config may be one that merely lies in the current directory: Tab must not run the code it names.
    const plugins = await loadPlugins({ ...settings, plugins: settings.plugins.filter(isBuiltIn) });
    client = new SupervisorClient({ ...settings, url: settings.serverurl });
    return await completeAction({ client, actionSets: [DEFAULT_SET, ...plugins] }, [...operands, typed]);
  } catch {
    return [];
  } finally {
    client?.close();
  }
}
