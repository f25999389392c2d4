import type { ColorMode } from '../settings';
import { repr } from '../syntax/repr';
import { added, type KeyTable } from './key';
import { absolutePath } from './paths';
import { boolean, optional, saying, text } from './values';

/** As in git, `true` means `auto`. */
export function colorMode(value: string): ColorMode {
  const mode = (['always', 'auto', 'never'] as const).find((word) => word === value.toLowerCase());
  const isOn = saying(boolean, () => `color is always, auto or never, not ${repr(value)}`);
  return mode ?? (isOn(value, '') ? 'auto' : 'never');
}

export const CLIENT_KEYS = {
  serverurl: {
    convert: (url, cwd) =>
      url.startsWith('unix://') ? `unix://${absolutePath(url.slice('unix://'.length), cwd)}` : url,
    default: 'http://localhost:9001',
    help: 'Where the daemon listens: unix:///path, http://host:port or https://host:port.',
  },
  username: { convert: text, example: 'admin', help: 'The user name to send.' },
  password: { convert: text, secret: true, example: 'change-me', help: 'The password to send, in plain text.' },
  prompt: { convert: text, default: 'supervisor', help: 'The prompt of the interactive shell.' },
  history_file: {
    convert: optional(absolutePath),
    example: '~/.supervisorctl_history',
    help: 'Where the interactive shell keeps its history.',
  },
  ...added({
    cafile: {
      convert: optional(absolutePath),
      example: '/etc/supervisor/ca.pem',
      help: 'The certificates, in PEM form, by which to trust an https:// server.',
    },
    color: {
      convert: optional(colorMode),
      example: 'auto',
      help: "always, never, or auto for on a terminal. If unset, Supervisor's actions have colour only in the shell.",
    },
  }),
} satisfies KeyTable;

/** The part of [supervisord] that supervisorctl reads too. */
export const AUTO_SOCKET_KEYS = added({
  auto_socket: {
    convert: boolean,
    default: 'false',
    help: "Listen on a private socket that supervisorctl finds from this file's path.",
  },
});
