// The listeners' part of the hand-over. Released daemons read and write these types.

interface StoredEvent {
  readonly name: string;
  readonly serial: number;
  readonly poolSerial: number;
  readonly payload: Buffer;
  readonly length: number;
}

interface StoredProtocol {
  readonly state: 'ACKNOWLEDGED' | 'READY' | 'BUSY' | 'UNKNOWN';
  readonly partial: string;
  readonly result: { readonly body: string; readonly missing: number } | undefined;
}

interface StoredPool {
  readonly dropped: number;
  readonly nextSerial: number;
  readonly events: readonly StoredEvent[];
  /** By process name. */
  readonly listeners: ReadonlyMap<
    string,
    { readonly protocol: StoredProtocol; readonly event: StoredEvent | undefined }
  >;
}

export interface StoredListeners {
  readonly nextSerial: number;
  /** By group name. */
  readonly pools: ReadonlyMap<string, StoredPool>;
}
