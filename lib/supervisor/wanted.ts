// Tests of a config, for the `wanted` of a feature's row.
import { samplesOf } from '../config/counts';
import type { Config, GroupSettings, ProcessSettings } from '../config/settings';

export const anyGroup = (kind: GroupSettings['kind']) => (config: Config) =>
  config.groups.some((group) => group.kind === kind);

/** A program with `numprocs=0` counts too, since `scale` can give it processes. */
export const anyProcess = (has: (settings: ProcessSettings) => unknown) => (config: Config) =>
  config.groups.some(({ programs }) => programs.some((program) => samplesOf(program).some(has)));
