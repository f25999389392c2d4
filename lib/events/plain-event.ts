import { eventData, eventFields, eventName, type SupervisorEvent } from './events';

/** An event as plug-ins and other outsiders see it: Supervisor's name, and the fields of its payload. */
export interface PlainEvent {
  readonly eventname: string;
  readonly data?: string;
  readonly [field: string]: string | number | undefined;
}

export function plainEvent(event: SupervisorEvent): PlainEvent {
  const data = 'data' in event ? { data: eventData(event)?.toString() } : {};
  return { eventname: eventName(event), ...eventFields(event), ...data };
}
