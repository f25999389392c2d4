import { OVERRIDES } from '../../lib/features/table';
import type { Overrides } from '../../lib/features/overrides/overrides';
import { OverrideRefused } from '../../lib/supervisor/override-state';
import type { ManagedProcess } from '../../lib/process/managed-process';
import { fault } from '../faults';
import { method, type CallContext } from './method';
import { int, string } from './params';

const FAULTS = { 'unknown name': 'BAD_NAME', 'bad count': 'BAD_ARGUMENTS', 'not saved': 'FAILED' } as const;
const NAME = string('name', 'A program, a process as `group:name`, or all of `group:*`.');

async function override<Result>({ supervisor }: CallContext, command: (overrides: Overrides) => Promise<Result>) {
  try {
    return await command(await supervisor.feature(OVERRIDES));
  } catch (error) {
    throw error instanceof OverrideRefused ? fault(FAULTS[error.problem], error.message) : error;
  }
}

const fullNames = (processes: ManagedProcess[]) => processes.map(({ fullName }) => fullName);

export const OVERRIDE_METHODS = [
  method({
    name: 'scale',
    help:
      'Gives a program that many processes, and leaves alone those that it keeps. Answers once surplus ones have ' +
      'stopped, with a struct of added and removed, two lists of names.',
    params: [string('program', 'The name of its section.'), int('numprocs', 'How many processes it is to have.')],
    returns: 'struct',
    changes: true,
    run: (context, program, numprocs) => override(context, (overrides) => overrides.scale(program, numprocs)),
  }),
  method({
    name: 'disable',
    help: 'Stops processes, and keeps anything from starting them. Gives their names.',
    params: [NAME],
    returns: 'array',
    changes: true,
    run: (context, name) => override(context, (overrides) => overrides.disable(name)).then(fullNames),
  }),
  method({
    name: 'enable',
    help: 'Undoes disable, and starts what has autostart. Gives the names of the processes.',
    params: [NAME],
    returns: 'array',
    changes: true,
    run: (context, name) => override(context, (overrides) => overrides.enable(name)).then(fullNames),
  }),
];
