// Calls to other instances go straight to their HTTP servers, so that logs do not pass through etcd.
import type { Instance } from '../../lib/features/cluster/view/cluster-view';
import { errorMessage } from '../../lib/os/errors';
import { SupervisorClient } from '../client/client';
import type { RpcValue } from '../client/types';
import { Fault, fault } from '../contract/faults';
import type { ArgumentsOf, MethodName, ResultOf } from '../contract/methods';
import type { CallContext } from '../methods/method';
import { ReadOnlyFault } from '../methods/method-table';
import { instancesNamed } from './lookup';
import { clusterOf } from './registry';

const READ_MILLISECONDS = 10_000;

function instanceNamed(context: CallContext, name: string): Instance {
  const [instance, ...others] = instancesNamed(clusterOf(context).view, name);
  if (others.length > 0) throw fault('INCORRECT_PARAMETERS', `${name} names several instances`);
  return instance;
}

/**
 * A client for an instance, such as for `followLog`; close it after use. It has the credentials and the scheme of our
 * own [inet_http_server], and so all rights: `forwardCall` is what keeps a read-only caller to reading.
 */
export function connectTo(context: CallContext, name: string, timeout?: number): SupervisorClient {
  const { options } = clusterOf(context).settings;
  const server = context.supervisor.config.servers.find(({ address }) => address.kind === 'inet');
  const { identifier, member } = instanceNamed(context, name);
  if (!member) throw fault('FAILED', `${identifier} is not in the cluster`);
  return new SupervisorClient({
    url: `${server?.tls ? 'https' : 'http'}://${identifier}`,
    username: server?.credentials?.username,
    password: options.peer_password ?? server?.credentials?.password,
    cafile: options.peer_cafile,
    timeout,
  });
}

/** Calls any method of any instance, this one included, with the caller's rights. Rejects with a Fault. */
export async function forwardCall(
  context: CallContext,
  name: string,
  method: string,
  ...params: RpcValue[]
): Promise<unknown> {
  const { identifier } = instanceNamed(context, name);
  if (identifier === clusterOf(context).settings.self.identifier) return context.methods.call(context, method, params);
  // A batch changes nothing by itself, but the other instance would run its calls with all rights.
  const onlyReads = context.methods.find(method)?.changes === false && method !== 'system.multicall';
  if (context.readonly && !onlyReads) throw new ReadOnlyFault(method);
  const client = connectTo(context, identifier, onlyReads ? READ_MILLISECONDS : undefined);
  const { changes } = clusterOf(context);
  const stopWatching = changes.add(() => {
    if (!clusterOf(context).view.instance(identifier)?.member) client.close();
  });
  try {
    return await (onlyReads ? client.callAsJson(method, ...params) : client.call(method, ...params));
  } catch (error) {
    throw error instanceof Fault ? error : fault('FAILED', errorMessage(error));
  } finally {
    stopWatching();
    client.close();
  }
}

/** `forwardCall`, for a built-in method. */
export function callOn<Name extends MethodName>(
  context: CallContext,
  instance: string,
  method: Name,
  ...args: ArgumentsOf<Name>
): Promise<ResultOf<Name>> {
  return forwardCall(context, instance, method, ...(args as RpcValue[])) as Promise<ResultOf<Name>>;
}
