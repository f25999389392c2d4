import { sameShape, type Codec } from '../../formats/codec';
import type { ProcessIdentity } from '../../os/pidfd';
import type { ScaledCount } from '../../supervisor/override-state';
import type { StoredAdoptionInfo, StoredRun, StoredScaledCount } from './format';

/** One spawn of a process. */
export interface Run extends ProcessIdentity {
  /** Tells whether its descriptor 0 is still the FastCGI socket that it was given. */
  readonly stdinInode?: number;
  /** See `Lasting`. */
  readonly note?: unknown;
}

/** How the daemon learns of a run's end: as its parent, or by a pidfd. `gone` if it ended before adoption. */
export type ExitSource = 'parent' | { readonly pidfd: number } | 'gone';

/** What an AdoptableChild knows beyond a plain Child. */
export interface AdoptionInfo {
  readonly slot: string;
  readonly run: Run | undefined;
  readonly exitSource: ExitSource;
  /** How its program was scaled when it was added, which its settings may depend on. */
  readonly scaled?: ScaledCount;
}

export const RUN = sameShape<Run, StoredRun>();
export const SCALED = sameShape<ScaledCount, StoredScaledCount>();

export const ADOPTION_INFO: Codec<AdoptionInfo, StoredAdoptionInfo> = {
  store: ({ slot, run, exitSource, scaled }) => ({
    slot,
    run: run && RUN.store(run),
    tie: exitSource,
    ...(scaled && { scaled: SCALED.store(scaled) }),
  }),
  load: ({ slot, run, tie, scaled }) => ({
    slot,
    run: run && RUN.load(run),
    exitSource: tie,
    ...(scaled && { scaled: SCALED.load(scaled) }),
  }),
};

/** Reads `SavedChild.extension`. */
export const adoptionInfoOf = (extension: unknown): AdoptionInfo => ADOPTION_INFO.load(extension as StoredAdoptionInfo);
