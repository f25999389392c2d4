// What the methods of the namespace have in common: names, strategies, and the states in which they may be called.
import type { Application, ClusterProcess } from '../../lib/features/cluster/view/applications';
import type { Instance, ClusterView } from '../../lib/features/cluster/view/cluster-view';
import { fullNameOf } from '../../lib/features/cluster/coordination/records';
import {
  CLOSING_STATES,
  STARTING_STRATEGIES,
  WORKING_STATES,
  type ClusterState,
} from '../../lib/features/cluster/enums';
import { splitCommand } from '../../lib/config/shell-words';
import { errorMessage } from '../../lib/os/errors';
import { fault } from '../faults';
import type { CallContext } from '../methods/method';
import { boolean, string, type Param } from '../methods/params';
import { clusterFault } from './faults';
import { clusterOf } from './registry';

const LONGEST_EXTRA_ARGS = 4096;

/** By name or by code. */
export function choice<Word extends string>(name: string, words: readonly Word[], codes?: number[]): Param<Word> {
  const convert = (given: unknown) => {
    const text = string(name, '').convert(given).toUpperCase();
    const word = words.find((each, index) => each.toUpperCase() === text || String(codes?.[index] ?? index) === text);
    if (!word) throw fault('INCORRECT_PARAMETERS', `${name} must be one of ${words.join(', ')}`);
    return word;
  };
  return { name, type: 'string', help: `One of ${words.join(', ')}, or its code.`, convert };
}

export const STRATEGY = choice('strategy', STARTING_STRATEGIES);
export const APPLICATION = string('application_name', 'A group.');
export const NAMESPEC = string('namespec', 'A process as `name` or `group:name`, or all of `group:*`.');
export const IDENTIFIER = string('identifier', 'An instance, by identifier, nick or stereotype.');
export const WAIT = boolean('wait', 'Answer only once it is done.', true);

export const EXTRA_ARGS: Param<string> = {
  ...string('extra_args', 'More arguments for the command, quoted as in `command=`.', ''),
  convert(given) {
    const text = NAMESPEC.convert(given);
    try {
      if (text.length > LONGEST_EXTRA_ARGS) throw new Error(`longer than ${LONGEST_EXTRA_ARGS} characters`);
      splitCommand(text);
    } catch (error) {
      throw fault('INCORRECT_PARAMETERS', `extra_args: ${errorMessage(error)}`);
    }
    return text;
  },
};

export const ONCE_SYNCHRONISED = [...WORKING_STATES, ...CLOSING_STATES];

export function viewIn(context: CallContext, states: readonly ClusterState[]): ClusterView {
  const { view } = clusterOf(context);
  if (states.includes(view.state)) return view;
  const now = view.state === 'OFF' ? 'OFF (out of touch with etcd)' : view.state;
  throw clusterFault('BAD_SUPVISORS_STATE', `the state is ${now}, and must be ${states.join(' or ')}`);
}

export function applicationNamed({ applications }: ClusterView, name: string): Application {
  const application = applications.get(name);
  if (!application) throw fault('BAD_NAME', name);
  return application;
}

export function processesNamed(view: ClusterView, namespec: string): readonly ClusterProcess[] {
  const [group = '', name = group] = namespec.split(/:(.*)/s);
  const found =
    name === '' || name === '*'
      ? view.applications.get(group)?.processes
      : view.processes.get(fullNameOf({ group, name }));
  if (!found) throw fault('BAD_NAME', namespec);
  return [found].flat();
}

export function instancesNamed(view: ClusterView, name: string): [Instance, ...Instance[]] {
  const [first, ...others] = view.resolve([name]);
  if (!first) throw fault('BAD_NAME', name);
  return [first, ...others];
}
