import type { Overrides } from '../../lib/features/overrides/overrides';
import { OVERRIDES } from '../../lib/features/table';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { OverrideRefused } from '../../lib/supervisor/override-state';
import { fault } from '../contract/faults';
import type { EXTENDED } from '../contract/namespaces/extended';
import type { SomeHandlers } from './handlers';
import type { CallContext } from './method';

const FAULTS = { 'unknown name': 'BAD_NAME', 'bad count': 'BAD_ARGUMENTS', 'not saved': 'FAILED' } as const;

async function override<Result>({ supervisor }: CallContext, command: (overrides: Overrides) => Promise<Result>) {
  try {
    return await command(await supervisor.feature(OVERRIDES));
  } catch (error) {
    throw error instanceof OverrideRefused ? fault(FAULTS[error.problem], error.message) : error;
  }
}

const fullNames = (processes: ManagedProcess[]) => processes.map(({ fullName }) => fullName);

export const OVERRIDE_HANDLERS = {
  scale: (context, program, numprocs) => override(context, (overrides) => overrides.scale(program, numprocs)),
  disable: (context, name) => override(context, (overrides) => overrides.disable(name)).then(fullNames),
  enable: (context, name) => override(context, (overrides) => overrides.enable(name)).then(fullNames),
} satisfies SomeHandlers<typeof EXTENDED>;
