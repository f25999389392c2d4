import { added, type KeyTable } from './key';
import { absolutePath, socketPath } from './paths';
import { owner } from './system-values';
import { hostAndPort, octal, saying, text, words } from './values';

export const ACCESS_KEYS = {
  username: { convert: text, example: 'admin', help: 'The user name that clients must give.' },
  password: {
    convert: text,
    secret: true,
    example: 'change-me',
    help: 'The password that clients must give: plain, or {SHA} and its SHA-1 in hex.',
  },
  ...added({
    readonly_username: { convert: text, example: 'viewer', help: 'A second user, who can look but change nothing.' },
    readonly_password: { convert: text, secret: true, example: 'change-me-too', help: "That user's password." },
    allowed_hosts: {
      convert: (value) => words(value.toLowerCase()),
      example: 'supervisor.example.com',
      help: 'More host names by which a browser may reach a server that has no password.',
    },
  }),
} satisfies KeyTable;

export const UNIX_SERVER_KEYS = {
  file: { convert: socketPath, example: '%(here)s/supervisor.sock', help: 'The path of the socket. Required.' },
  chmod: {
    convert: saying(octal, (mode) => `Invalid chmod value ${mode}`),
    default: '0700',
    help: "The socket's permissions, in octal.",
  },
  chown: {
    convert: saying(owner, (name) => `Invalid sockchown value ${name}`),
    example: 'nobody:nogroup',
    help: "The socket's owner: user or user:group.",
  },
  ...ACCESS_KEYS,
} satisfies KeyTable;

export const INET_SERVER_KEYS = {
  port: {
    convert: hostAndPort,
    example: '127.0.0.1:9001',
    help: 'The host:port to listen on. With * or no host, every interface. Required.',
  },
  ...ACCESS_KEYS,
  ...added({
    ssl_certfile: {
      convert: absolutePath,
      example: '/etc/supervisor/cert.pem',
      help: 'Serve HTTPS with this certificate chain, in PEM form.',
    },
    ssl_keyfile: {
      convert: absolutePath,
      example: '/etc/supervisor/key.pem',
      help: "The certificate's private key. If unset, it is read from ssl_certfile.",
    },
  }),
} satisfies KeyTable;
