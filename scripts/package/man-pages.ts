// The manual pages, from the tables that --help and the configuration reference come from.
import type { FlagTable } from '../../cli/flags';
import { SUPVISORS_ACTIONS } from '../../cli/supervisorctl/supvisors/actions';
import { usageOf } from '../../cli/supervisorctl/usage';
import { USAGE } from '../../cli/supervisord/usage';
import type { Usage } from '../../cli/usage';
import { SECTION_KINDS, type SectionKind } from '../../lib/config/keys/catalog';
import type { Key } from '../../lib/config/keys/key';
import manifest from '../../package.json';
import { run } from './tools';

const SUMMARIES: Readonly<Record<keyof typeof manifest.bin | 'supervisord.conf', string>> = {
  supervisord: 'run programs and keep them running',
  supervisorctl: 'control the programs of a supervisord',
  'supervisord.conf': 'the configuration of supervisord and supervisorctl',
  echo_supervisord_conf: 'print a sample configuration for supervisord',
  pidproxy: 'run a command and pass signals to the process in a pidfile',
  supvisorsctl: 'control a cluster of supervisord instances',
  supvisors_breed: 'copy configuration files, with numbered copies of groups',
};
type PageName = keyof typeof SUMMARIES;

const sectionOf = (name: string) => (name.endsWith('.conf') ? 5 : 1);

/** Quotes and hyphens are named, or roff would typeset them, and what is copied from the page would not run. */
const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\e',
  '-': '\\-',
  "'": '\\(aq',
  '`': '\\(ga',
  '"': '\\(dq',
  '^': '\\(ha',
  '~': '\\(ti',
};

const escape = (text: string) =>
  text.replace(/[\\\-'`"^~]/g, (character) => ESCAPES[character] ?? '').replace(/^\./gm, '\\&.');
const bold = (text: string) => `\\fB${escape(text)}\\fR`;
const italic = (text: string) => `\\fI${escape(text)}\\fR`;
const entry = (term: string, ...lines: string[]) => ['.TP', term, lines.map(escape).join('\n.br\n')];

function page(name: PageName, body: string[]): [string, string] {
  const others = Object.keys(SUMMARIES).filter((other) => other !== name);
  const lines = [
    `.TH ${name.toUpperCase()} ${sectionOf(name)} "" "${manifest.name} ${manifest.version}"`,
    ...['.nh', '.ad l', '.SH NAME', `${name} \\- ${SUMMARIES[name]}`],
    ...body,
    ...['.SH SEE ALSO', others.map((other) => `${bold(other)}(${sectionOf(other)})`).join(',\n')],
    ...['.PP', `The full manual is in ${italic(`lib/${manifest.name}/docs`)}, beside the commands' folder.`],
  ];
  return [`${name}.${sectionOf(name)}`, `${lines.join('\n')}\n`];
}

function flagEntries(flags: FlagTable = {}): string[] {
  return Object.entries(flags).flatMap(([name, { short, value, help }]) => {
    const spellings = [...(short ? [`-${short}`] : []), `--${name}`].map(bold).join(', ');
    return entry(value ? `${spellings} ${italic(value)}` : spellings, help);
  });
}

function commandBody({ command, synopsis, actions = [], flags, examples, note }: Usage): string[] {
  const named = (text: string) => text.replaceAll('$0', command);
  const [usage = '', ...description] = named(synopsis).replace('Usage: ', '').split('\n\n');
  const actionEntries = actions.flatMap((action) => [
    ...entry(`${bold(action.name)} ${escape(action.usage ?? '')}`.trim(), `${action.summary}.`, ...(action.help ?? [])),
    ...(action.flags ? ['.RS', ...flagEntries(action.flags), '.RE'] : []),
  ]);
  return [
    ...['.SH SYNOPSIS', escape(usage), '.SH DESCRIPTION', ...description.map(escape), escape(named(note))],
    ...['.SH OPTIONS', ...flagEntries(flags)],
    ...(actions.length > 0 ? ['.SH ACTIONS', ...actionEntries] : []),
    ...['.SH EXAMPLES', ...examples.flatMap(([line, effect]) => entry(bold(named(line)), effect))],
  ];
}

function keyEntry([name, key]: [string, Key]): string[] {
  const term = bold(name) + (key.default === undefined ? '' : `=${escape(key.default)}`) + (key.added ? ' (+)' : '');
  return entry(term, key.help, ...(key.example === undefined ? [] : [`Example: ${key.example}`]));
}

function configSection({ header, help, keys, others }: SectionKind): string[] {
  return [
    `.SS ${escape(`[${header}${header.endsWith(':') ? 'NAME' : ''}]`)}`,
    escape(help + (others === 'program' ? ' It takes the keys of [program:NAME], and these.' : '')),
    ...Object.entries(keys).flatMap(keyEntry),
  ];
}

const CONFIG_INTRODUCTION = `An INI file of the sections below. Each key is shown with its default, if it has one.
Keys marked (+) are not in Supervisor 4.2.5, which ignores them.`;

/** For the commands that are too small to have a table. It needs a build. */
async function helpPage(name: PageName): Promise<[string, string]> {
  const help = await run(`bin/${name}`, '--help');
  return page(name, ['.SH DESCRIPTION', '.nf', escape(help.trim()), '.fi']);
}

/** By file name. */
export async function manPages(): Promise<Map<string, string>> {
  return new Map([
    page('supervisord', commandBody(USAGE)),
    page('supervisorctl', commandBody(usageOf('supervisorctl', []))),
    page('supvisorsctl', commandBody(usageOf('supvisorsctl', [{ name: 'supvisors', actions: SUPVISORS_ACTIONS }]))),
    page('supervisord.conf', ['.SH DESCRIPTION', CONFIG_INTRODUCTION, ...SECTION_KINDS.flatMap(configSection)]),
    ...(await Promise.all((['echo_supervisord_conf', 'pidproxy', 'supvisors_breed'] as const).map(helpPage))),
  ]);
}
