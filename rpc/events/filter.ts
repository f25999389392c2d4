import { EVENT_NAMES } from '../../lib/config/event-names';
import type { SupervisorEvent } from '../../lib/events/events';

/** Ticks would keep the daemon awake, so they must be asked for. */
const DEFAULT_EVENTS = EVENT_NAMES.filter((name) => name !== 'EVENT' && !name.startsWith('TICK'));

export interface EventFilter {
  readonly events: readonly string[];
  readonly passes: (event: SupervisorEvent) => boolean;
}

/** Throws, naming the cause, if the query asks for something that does not exist. */
export function parseFilter(query: URLSearchParams): EventFilter {
  const stray = [...query.keys()].find((key) => key !== 'events' && key !== 'names');
  if (stray !== undefined) throw new Error(`there is no filter named ${stray}; there are events and names`);
  const list = (key: string) => query.getAll(key).flatMap((value) => value.split(',').filter(Boolean));

  const events = list('events').map((name) => name.toUpperCase());
  const unknown = events.find((name) => !EVENT_NAMES.some((known) => known === name));
  if (unknown !== undefined) throw new Error(`there is no event named ${unknown}`);

  const names = new Set(list('names').map((name) => (name.includes(':') ? name : `${name}:${name}`)));
  const passes = (event: SupervisorEvent) => {
    if (names.size === 0) return true;
    if (event.type === 'group') return [...names].some((name) => name.startsWith(`${event.groupName}:`));
    if (!('process' in event)) return true;
    const { groupName, name } = event.process;
    return names.has(`${groupName}:${name}`) || names.has(`${groupName}:*`);
  };
  return { events: events.length > 0 ? events : DEFAULT_EVENTS, passes };
}
