import { SECTION_KINDS, type SectionKind } from '../../lib/config/keys/catalog';
import type { Key } from '../../lib/config/keys/key';

const INTRODUCTION = `# Configuration reference

<!-- Generated from the tables in lib/config/keys. Edit those, not this file. -->

Every section and key. [configuration.md](configuration.md) explains the file's syntax. Keys marked (+) are not in
Supervisor 4.2.5, which ignores them.`;

const prose = (text: string) => text.replace(/[*_[\]|<\\]/g, '\\$&').replace(/(?<=\w)\\_(?=[a-z])/gi, '_');
const code = (text: string | undefined) => (text === undefined ? '' : `\`${text.replaceAll('|', '\\|')}\``);

function row([name, key]: [string, Key]): string {
  const example = key.example === undefined ? '' : ` Example: ${code(key.example)}`;
  return `| ${code(name)}${key.added ? ' (+)' : ''} | ${code(key.default)} | ${prose(key.help)}${example} |`;
}

function section({ header, help, keys, others }: SectionKind): string {
  return [
    `## ${code(`[${header}${header.endsWith(':') ? 'NAME' : ''}]`)}`,
    prose(help) + (others === 'program' ? ' It takes the keys of `[program:NAME]`, and these.' : ''),
    '<!-- prettier-ignore -->\n| Key | Default | Meaning |\n| --- | --- | --- |\n' +
      Object.entries(keys).map(row).join('\n'),
  ].join('\n\n');
}

export function configReference(): string {
  return `${[INTRODUCTION, ...SECTION_KINDS.map(section)].join('\n\n')}\n`;
}
