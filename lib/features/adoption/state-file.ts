// One process, as the next daemon will find it.
import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { GroupSettings, ProcessSettings } from '../../config/settings';
import type { ProcessIdentity } from '../../os/pidfd';
import type { SocketAddress } from '../../os/sockets';
import type { SavedOutput } from '../../process/output';
import type { ProcessRecord } from '../../process/phases';

/** Goes up with any change to `StoredProcess`, or to the types in it, that another release would misread. */
const STATE_FORMAT = 1;
const HEADER = /^supervisord-ts process format (\d+)\b(?: sha256 (\w+)\n)?/;

export interface StoredProcess {
  readonly settings: ProcessSettings;
  readonly groupKind: GroupSettings['kind'];
  readonly socket: SocketAddress | undefined;
  readonly record: ProcessRecord;
  /** Of its latest run. */
  readonly run: Run | undefined;
  /** The daemon was stopping it as part of a shutdown or reload. */
  readonly leaving: boolean;
  readonly stdout: Omit<SavedOutput, 'fd'>;
  readonly stderr: Omit<SavedOutput, 'fd'>;
  readonly unsentInput: Buffer;
}

export interface Run extends ProcessIdentity {
  /** By which a FastCGI socket is recognised. */
  readonly stdinInode?: number;
}

const digest = (data: Buffer) => createHash('sha256').update(data).digest('hex');

export function encodeState(state: StoredProcess): Buffer {
  const body = serialize(state);
  return Buffer.concat([Buffer.from(`supervisord-ts process format ${STATE_FORMAT} sha256 ${digest(body)}\n`), body]);
}

export function decodeState(data: Buffer): StoredProcess {
  const [header = '', format, checksum] = HEADER.exec(data.toString('latin1', 0, 200)) ?? [];
  if (Number(format) > STATE_FORMAT) throw new Error(`its format ${Number(format)} is newer than ${STATE_FORMAT}`);
  const body = data.subarray(header.length);
  if (checksum !== digest(body)) throw new Error('it is damaged');
  return deserialize(body) as StoredProcess;
}
