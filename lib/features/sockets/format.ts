// What is stored of the sockets of `listen`. Released daemons read and write these types.
import type { StoredAddress } from '../../formats/settings';

/** In the state file of each process that uses the socket. */
export interface StoredSocket {
  readonly address: StoredAddress;
  readonly inode: number;
  /** The device and inode of a unix socket's file. */
  readonly file: string | undefined;
}

/** In the hand-over. Undefined if there is none, so that a release without `listen` can take over. */
export type StoredSockets = readonly (StoredSocket & { readonly fd: number })[] | undefined;
