// What must not compile. `npm run typecheck` fails if a line marked @ts-expect-error does. Nothing here is run.
import type * as Published from '../../../index';
import { callForEach, callMethod } from '../../../rpc/client/typed-calls';
import type { Declarations } from '../../../rpc/contract/declaration';
import type { Invocation } from '../../../rpc/contract/methods';
import { choice, int } from '../../../rpc/contract/params';
import { arrayOf, INT, STRING, struct } from '../../../rpc/contract/results';
import type { LogTail } from '../../../rpc/contract/schemas/extended';
import type { ConfigInfo, DaemonState, ProcessInfo, ProcessResult } from '../../../rpc/contract/schemas/supervisor';
import { implement, type SomeHandlers } from '../../../rpc/methods/handlers';
import { CONVERTERS } from '../../../rpc/methods/params';
import type { Api } from '../../../web/api/client';

const TABLE = {
  twice: { help: '', params: [int('value', '')], returns: INT, changes: false },
  states: { help: '', params: [], returns: arrayOf(struct('DaemonState')), changes: false },
} as const satisfies Declarations;

export function handlers() {
  const twice = (_: unknown, value: number) => value * 2;
  const states = () => [{ statecode: 1, statename: 'RUNNING' as const }];
  implement(TABLE, CONVERTERS, { twice, states });
  // @ts-expect-error: a method has no handler
  implement(TABLE, CONVERTERS, { twice });
  // @ts-expect-error: a handler has no method
  implement(TABLE, CONVERTERS, { twice, states, thrice: twice });
  // @ts-expect-error: the same, in a file that serves part of a namespace
  void ({ twice, thrice: twice } satisfies SomeHandlers<typeof TABLE>);
  // @ts-expect-error: the result lacks a member
  implement(TABLE, CONVERTERS, { twice, states: () => Promise.resolve([{ statecode: 1 }]) });
  // @ts-expect-error: the parameter is not a string
  implement(TABLE, CONVERTERS, { states, twice: (_, value: string) => value.length });
  // @ts-expect-error: `returns` is wrong
  implement({ twice: { ...TABLE.twice, returns: STRING } }, CONVERTERS, { twice });
  // @ts-expect-error: there is no converter for that kind of parameter
  implement({ states: { ...TABLE.states, params: [choice('word', ['A'])] } }, CONVERTERS, { states });
  // @ts-expect-error: there is no such struct
  struct('DaemonStates');
}

export async function callers(client: Published.SupervisorClient, api: Api) {
  (await callMethod(client, 'supervisor.getVersion')) satisfies string;
  await callMethod(client, 'supvisors.start_process', 'CONFIG', 'web');
  // @ts-expect-error: there is no such method
  await callMethod(client, 'extended.getUpgrade');
  // @ts-expect-error: an argument is missing
  await callMethod(client, 'supervisor.getProcessInfo');
  // @ts-expect-error: an argument has the wrong type
  await callMethod(client, 'supervisor.stopProcess', 'web', 'false');
  // @ts-expect-error: there is an argument too many
  await callMethod(client, 'supervisor.getState', 1);
  // @ts-expect-error: there is no such member
  void (await callMethod(client, 'extended.getUpgrades')).counter;
  // @ts-expect-error: the result may be an array
  (await callMethod(client, 'supervisor.startProcess', 'web:*')) satisfies true;
  // @ts-expect-error: a call in a batch lacks an argument
  await callForEach(client, 'supervisor.readLog', [[0, 0], [0]]);
  // @ts-expect-error: a step of the dashboard has the arguments of another method
  void (['supervisor.signalAllProcesses', 'web', 'HUP'] satisfies Invocation);

  await api.call('extended.getProcessStats', { samples: 1 });
  // @ts-expect-error: there is no such parameter
  await api.call('extended.getProcessStats', { sample: 1 });
  // @ts-expect-error: a parameter is missing
  await api.call('extended.getProcessSettings', {});
  // @ts-expect-error: the method takes no parameters
  await api.call('extended.getSession', { name: 'web' });
}

/** Users call any name, such as a plug-in's, and say themselves what it gives. */
export async function users(client: Published.SupervisorClient, name: string) {
  (await client.call<number[]>('my.method', 1, { any: ['value'] })) satisfies number[];
  await client.callAsJson(name, 1);
  await client.multicall([[name, 1]]);
  (await client.startProcess('web')) satisfies true;
}

type Same<A, B> = [A, keyof A] extends [B, keyof B] ? ([B, keyof B] extends [A, keyof A] ? true : false) : false;
type AllTrue<Checks extends true[]> = Checks;

export type PublishedTypesMatch = AllTrue<
  [
    Same<Published.ConfigInfo, ConfigInfo>,
    Same<Published.DaemonState, DaemonState>,
    Same<Published.LogTail, LogTail>,
    Same<Published.ProcessInfo, ProcessInfo>,
    Same<Published.ProcessResult, ProcessResult>,
  ]
>;
