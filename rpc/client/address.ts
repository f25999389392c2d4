import { toBytes } from '../../lib/os/bytes';

const LONGEST_SOCKET_PATH = 107;

export interface Address {
  /** Without credentials, so fit for messages. */
  readonly url: string;
  readonly secure: boolean;
  readonly target: { socketPath: string } | { host: string; port: string };
  /** `user:password`, if the URL has them. */
  readonly auth?: string;
}

export function parseAddress(url: string): Address {
  if (/^unix:\/\/./.test(url)) {
    const socketPath = url.slice('unix://'.length);
    // Node would cut the path short and connect to whatever has that name.
    if (toBytes(socketPath).length > LONGEST_SOCKET_PATH) {
      throw new TypeError(`the path of ${url} is longer than the ${LONGEST_SOCKET_PATH} bytes that a socket allows`);
    }
    return { url, secure: false, target: { socketPath } };
  }
  const shown = url.replace(/\/\/[^/]*@/, '//');
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new TypeError(`'${shown}' is not a URL like unix:///path, http://host:port or https://host:port`);
  }
  const { protocol, hostname, port, username, password } = new URL(url);
  return {
    url: shown,
    secure: protocol === 'https:',
    target: { host: hostname.replace(/^\[|\]$/g, ''), port },
    auth: username ? decodeURIComponent(`${username}:${password}`) : undefined,
  };
}
