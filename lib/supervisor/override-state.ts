/** What `scale` and `disable` have laid over the config. Names are `group:program` or `group:process`. */
export interface OverrideState {
  /** `configured` is the config's `numprocs` at the time. Once that changes, the config counts again. */
  readonly scaled: Readonly<Record<string, { readonly numprocs: number; readonly configured: number }>>;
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
