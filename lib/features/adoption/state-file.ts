// Encodes and decodes the `.state` file of one process.
import { createHash } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { GroupSettings, ProcessSettings } from '../../config/settings';
import { LOG } from '../../formats/child';
import { RECORD } from '../../formats/record';
import { ADDRESS, PROCESS_SETTINGS } from '../../formats/settings';
import type { SocketAddress } from '../../os/sockets';
import type { SavedOutput } from '../../process/output';
import type { ProcessRecord } from '../../process/phases';
import type { ScaledCount } from '../../supervisor/override-state';
import type { StoredSocket } from '../sockets/format';
import { RUN, SCALED, type Run } from './adoption-info';
import { STATE_FORMAT, type StoredState } from './format';

const HEADER = /^supervisord-ts process format (\d+)\b(?: sha256 (\w+)\n)?/;

export interface AdoptableProcess {
  readonly settings: ProcessSettings;
  readonly scaled?: ScaledCount;
  readonly groupKind: GroupSettings['kind'];
  readonly socket: SocketAddress | undefined;
  /** Those of `listen`. */
  readonly heldSockets?: readonly StoredSocket[];
  readonly record: ProcessRecord;
  /** Of its latest run. */
  readonly run: Run | undefined;
  /** The daemon was stopping it as part of a shutdown or reload. */
  readonly leaving: boolean;
  readonly stdout: Omit<SavedOutput, 'fd'>;
  readonly stderr: Omit<SavedOutput, 'fd'>;
  readonly unsentInput: Buffer;
}

const digest = (data: Buffer) => createHash('sha256').update(data).digest('hex');

function toStored(state: AdoptableProcess): StoredState {
  return {
    settings: PROCESS_SETTINGS.store(state.settings),
    ...(state.scaled && { scaled: SCALED.store(state.scaled) }),
    groupKind: state.groupKind,
    socket: state.socket && ADDRESS.store(state.socket),
    ...(state.heldSockets && { heldSockets: state.heldSockets }),
    record: RECORD.store(state.record),
    run: state.run && RUN.store(state.run),
    leaving: state.leaving,
    stdout: LOG.store(state.stdout),
    stderr: LOG.store(state.stderr),
    unsentInput: state.unsentInput,
  };
}

function fromStored(state: StoredState): AdoptableProcess {
  return {
    settings: PROCESS_SETTINGS.load(state.settings),
    ...(state.scaled && { scaled: SCALED.load(state.scaled) }),
    groupKind: state.groupKind,
    socket: state.socket && ADDRESS.load(state.socket),
    ...(state.heldSockets && { heldSockets: state.heldSockets }),
    record: RECORD.load(state.record),
    run: state.run && RUN.load(state.run),
    leaving: state.leaving,
    stdout: LOG.load(state.stdout),
    stderr: LOG.load(state.stderr),
    unsentInput: state.unsentInput,
  };
}

export function encodeState(state: AdoptableProcess): Buffer {
  const body = serialize(toStored(state));
  return Buffer.concat([Buffer.from(`supervisord-ts process format ${STATE_FORMAT} sha256 ${digest(body)}\n`), body]);
}

export function decodeState(data: Buffer): AdoptableProcess {
  const [header = '', format, checksum] = HEADER.exec(data.toString('latin1', 0, 200)) ?? [];
  if (Number(format) > STATE_FORMAT) throw new Error(`its format ${Number(format)} is newer than ${STATE_FORMAT}`);
  const body = data.subarray(header.length);
  if (checksum !== digest(body)) throw new Error('it is damaged');
  return fromStored(deserialize(body) as StoredState);
}
