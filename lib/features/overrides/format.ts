// What `scale` and `disable` store. Released daemons read and write these types.

/** Raise it with any change to `OverridesFile` that another release would misread, and keep reading old ones. */
export const OVERRIDES_FORMAT = 1;

/** The keys of overrides.ini. Names are `group:program` or `group:process`, percent-encoded. */
export interface OverridesFile {
  readonly version: number;
  /** Each is `NAME from CONFIGURED to NUMPROCS`. */
  readonly scaled: readonly string[];
  readonly disabled_program: readonly string[];
  readonly disabled_process: readonly string[];
}

/** In the hand-over, which carries them where there is no statedir. */
export interface StoredOverrides {
  readonly scaled: Readonly<Record<string, { readonly numprocs: number; readonly configured: number }>>;
  readonly disabledPrograms: readonly string[];
  readonly disabledProcesses: readonly string[];
}
