// A child's pipes as the hand-over and the state files hold them. Released daemons read and write the stored types.
import type { SavedOutput } from '../process/output';
import type { SavedRoute } from '../process/output-route';
import type { SavedChild } from '../process/saved';
import { sameShape, type Codec } from './codec';

/** The bytes that were held back until more would come. */
interface StoredRoute {
  readonly capture: { readonly held: Buffer; readonly message: Buffer | undefined } | undefined;
  readonly escape: 'text' | 'escape' | 'sequence' | undefined;
  readonly fileLine: string | undefined;
  readonly syslogLine: string;
  readonly unannounced: Buffer;
}

export interface StoredLog {
  readonly logfile: string | undefined;
  readonly bytes: number;
  readonly route: StoredRoute | undefined;
}

type StoredOutput = StoredLog & { readonly fd: number | undefined };

export interface StoredChild {
  readonly stdin: { readonly fd: number; readonly unsent: Buffer } | undefined;
  readonly stdout: StoredOutput;
  readonly stderr: StoredOutput;
  /** In the stored type of the feature that made the child. */
  readonly more?: unknown;
}

const ROUTE = sameShape<SavedRoute, StoredRoute>();

/** An output without its descriptor, which means nothing in a file. */
export const LOG: Codec<Omit<SavedOutput, 'fd'>, StoredLog> = {
  store: ({ logfile, bytes, route }) => ({ logfile, bytes, route: route && ROUTE.store(route) }),
  load: ({ logfile, bytes, route }) => ({ logfile, bytes, route: route && ROUTE.load(route) }),
};

export const CHILD: Codec<SavedChild, StoredChild> = {
  store: ({ stdin, stdout, stderr, extension }) => ({
    stdin: stdin && { fd: stdin.fd, unsent: stdin.unsent },
    stdout: { ...LOG.store(stdout), fd: stdout.fd },
    stderr: { ...LOG.store(stderr), fd: stderr.fd },
    ...(extension !== undefined && { more: extension }),
  }),
  load: ({ stdin, stdout, stderr, more }) => ({
    stdin: stdin && { fd: stdin.fd, unsent: stdin.unsent },
    stdout: { ...LOG.load(stdout), fd: stdout.fd },
    stderr: { ...LOG.load(stderr), fd: stderr.fd },
    extension: more,
  }),
};
