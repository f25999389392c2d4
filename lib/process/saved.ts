// A process as plain data, from which a later daemon carries on. Other releases read it: see HANDOVER_FORMAT.
import type { SavedOutput } from './output';
import type { ProcessRecord } from './phases';

/** Marks a descriptor as one that the next daemon needs, and returns it. */
export type KeepDescriptor = (fd: number) => number;

export interface SavedChild {
  readonly stdin: { readonly fd: number; readonly unsent: Buffer } | undefined;
  readonly stdout: SavedOutput;
  readonly stderr: SavedOutput;
  /** Whatever a subclass of Child needs besides. */
  readonly more?: unknown;
}

export interface SavedProcess {
  readonly record: ProcessRecord;
  readonly child: SavedChild;
}
