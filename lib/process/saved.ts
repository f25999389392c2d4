// A process as plain data, from which a later daemon resumes it. lib/formats has the types in which it is stored.
import type { ProcessSettings } from '../config/settings';
import type { SavedOutput } from './output';
import type { ProcessRecord } from './phases';

/** Marks a descriptor as one that the next daemon needs, and returns it. */
export type KeepDescriptor = (fd: number) => number;

export interface SavedChild {
  readonly stdin: { readonly fd: number; readonly unsent: Buffer } | undefined;
  readonly stdout: SavedOutput;
  readonly stderr: SavedOutput;
  /** What a subclass of Child needs besides, already in its stored type. */
  readonly extension?: unknown;
}

export interface SavedProcess {
  readonly record: ProcessRecord;
  readonly child: SavedChild;
  /** What it runs with, and keeps, where that is not what the config would give it now. */
  readonly earlierSettings?: ProcessSettings;
}
