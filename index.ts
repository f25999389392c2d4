export type {
  Action,
  ActionSet,
  Candidates,
  Colour,
  Controller,
  CtlPluginFactory,
  Flag,
  FlagTable,
  FlagValues,
} from './cli/supervisorctl/action';
export type { EventName } from './lib/config/event-names';
export type { EventLength, ListenerEvent } from './lib/listener-kit/event-reader';
export { listen, type EventHandler, type ListenOptions } from './lib/listener-kit/listen';
export { SupervisorClient } from './rpc/client/client';
export { ConnectionError, HttpError } from './rpc/client/errors';
export type { ClientOptions } from './rpc/client/transport';
export type * from './rpc/client/types';
export { Fault, FAULT_CODES, type FaultName } from './rpc/faults';
