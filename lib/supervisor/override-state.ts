export interface ScaledCount {
  readonly numprocs: number;
  /** The config's `numprocs` at the time. Once that changes, the config counts again. */
  readonly configured: number;
}

/** What `scale` and `disable` have laid over the config. Names are `group:program` or `group:process`. */
export interface OverrideState {
  readonly scaled: Readonly<Record<string, ScaledCount>>;
  readonly disabledPrograms: readonly string[];
  readonly disabledProcesses: readonly string[];
}

export const NO_OVERRIDES: OverrideState = { scaled: {}, disabledPrograms: [], disabledProcesses: [] };

export function hasOverrides({ scaled, disabledPrograms, disabledProcesses }: OverrideState): boolean {
  return Object.keys(scaled).length + disabledPrograms.length + disabledProcesses.length > 0;
}

export class OverrideRefused extends Error {
  constructor(
    readonly problem: 'unknown name' | 'bad count' | 'not saved',
    message: string,
  ) {
    super(message);
  }
}
