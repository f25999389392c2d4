import { BadValue } from '../errors';
import { added, type KeyTable } from './key';
import { PROGRAM_KEYS } from './program';
import { owner } from './system-values';
import { commaList, integer, octal, oneOf, saying, text } from './values';

function backlog(value: string): number {
  const count = integer(value);
  if (count < 1 || count > 65535) throw new BadValue(`Invalid socket_backlog value ${count}`);
  return count;
}

export const GROUP_KEYS = {
  programs: { convert: commaList, example: 'web, worker', help: 'The programs in the group, separated by commas.' },
  priority: PROGRAM_KEYS.priority,
} satisfies KeyTable;

/** Beside those of a program. */
export const LISTENER_KEYS = {
  events: {
    convert: (value): readonly string[] => [...new Set(commaList(value.toUpperCase()))].sort(),
    example: 'PROCESS_STATE, TICK_60',
    help: 'The event types to receive, separated by commas. Required.',
  },
  priority: { ...PROGRAM_KEYS.priority, default: '-1' },
  buffer_size: {
    convert: integer,
    example: '100',
    help: 'How many events may wait for the pool before the oldest is dropped. If unset, 10000.',
  },
  result_handler: {
    convert: text,
    default: 'supervisor.dispatchers:default_handler',
    help: "The module:export that judges a listener's results.",
  },
  ...added({
    event_length: {
      convert: oneOf('characters', 'bytes'),
      default: 'characters',
      help: 'What the len: header counts: characters, as in Supervisor, or bytes.',
    },
  }),
} satisfies KeyTable;

/** Beside those of a program. */
export const FASTCGI_KEYS = {
  socket: {
    convert: text,
    example: 'unix:///run/%(program_name)s.sock',
    help: 'The socket that its processes share: unix:///path or tcp://host:port. Required.',
  },
  socket_owner: {
    convert: saying(owner, (name) => `Invalid socket_owner value ${name}`),
    example: 'nobody:nogroup',
    help: "A unix socket's owner: user or user:group. If unset, the program's user.",
  },
  socket_mode: {
    convert: saying(octal, (mode) => `Invalid socket_mode value ${mode}`),
    example: '0770',
    help: "A unix socket's permissions, in octal. If unset, 0700.",
  },
  socket_backlog: {
    convert: backlog,
    example: '128',
    help: "How many connections may wait. If unset, the system's most.",
  },
} satisfies KeyTable;
