export interface Rotation {
  /** 0 never rotates. */
  readonly maxbytes: number;
  readonly backups: number;
  readonly compress: boolean;
}

export const NO_ROTATION: Rotation = { maxbytes: 0, backups: 0, compress: false };

/** Appends a chunk to a file by other means than a write. Returns how many bytes it moved; the rest are written. */
export type Move = (fd: number) => number;

/** Somewhere that log bytes go. No method blocks the event loop, and a failed write is reported, never thrown. */
export interface LogTarget {
  readonly isFile: boolean;
  /** Chunks are written whole and in order. `done` is called once the chunk is written or given up on. */
  write(chunk: Buffer, done: () => void, move?: Move): void;
  /** Resolves once everything written so far is done. */
  flush(): Promise<void>;
  /** Starts over at the path, for a file that something else has moved. */
  reopen(): Promise<void>;
  /** Empties a file; other targets have nothing to empty. */
  clear(): Promise<void>;
  /** Waits for work that no write or read has to wait for, such as compressing a backup. */
  idle?(): Promise<void>;
  /** Call it only after a flush. */
  close(): void;
}

export interface QueuedChunk {
  chunk: Buffer;
  readonly done: () => void;
  readonly move?: Move;
}
