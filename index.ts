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
export type { PlainEvent } from './lib/events/plain-event';
export type { HandledEvent, ResultHandler } from './lib/listeners/result-handlers';
export { embed, type EmbeddedSupervisor, type EmbedOptions } from './rpc/embed';
export type * from './rpc/plugin-api';
