import { SECTION_KINDS, type SectionKind } from '../../lib/config/keys/catalog';
import type { Key } from '../../lib/config/keys/key';

const INTRODUCTION = `; Sample supervisor config file. Remove the ; before a line to use it.
;
; - A commented key shows its default, or an example where it has none.
; - (+) marks the keys that Supervisor 4.2.5 does not have, and ignores.
; - A ; or # after a space starts a comment, even inside quotes.
; - %(here)s is this file's directory and %(ENV_HOME)s a variable. Write %% for a percent sign.
; - The socket, log and pidfile are in /tmp so that this works anywhere. Move them for real use: systems clean /tmp.`;

/** The sections that are not commented out, and their keys that are not. */
const ACTIVE = new Map<string, Record<string, string | undefined>>([
  ['supervisord', { logfile: '/tmp/supervisord.log', pidfile: '/tmp/supervisord.pid' }],
  ['unix_http_server', { file: '/tmp/supervisor.sock' }],
  ['rpcinterface:', { 'supervisor.rpcinterface_factory': 'supervisor.rpcinterface:make_main_rpcinterface' }],
  ['supervisorctl', { serverurl: 'unix:///tmp/supervisor.sock' }],
]);

function keyLines(name: string, key: Key, active: string | undefined): string {
  const setting = active === undefined ? `;${name}=${key.default ?? key.example ?? ''}` : `${name}=${active}`;
  return `; ${key.help}${key.added ? ' (+)' : ''}\n${setting}`;
}

function sectionLines({ header, help, keys, others }: SectionKind): string {
  const active = ACTIVE.get(header);
  const name = header.endsWith(':') ? header + (active ? 'supervisor' : 'example') : header;
  return [
    `;;; ${help}${others === 'program' ? ' It also takes the keys of a program, and needs command.' : ''}`,
    active ? `[${name}]` : `;[${name}]`,
    ...Object.entries(keys).map(([keyName, key]) => keyLines(keyName, key, active?.[keyName])),
  ].join('\n');
}

export function sampleConfig(): string {
  return `${[INTRODUCTION, ...SECTION_KINDS.map(sectionLines)].join('\n\n')}\n`;
}
