import { plainEvent } from '../../lib/events/plain-event';
import { errorMessage } from '../../lib/os/errors';
import { queryOf, refuse, type Exchange } from '../http/exchange';
import { parseFilter, type EventFilter } from './filter';
import { serveMessages } from './websocket';

export function serveEvents(exchange: Exchange): void {
  let filter: EventFilter;
  try {
    filter = parseFilter(queryOf(exchange));
  } catch (error) {
    return refuse(exchange.response, { status: 400, reason: errorMessage(error) });
  }
  serveMessages(exchange, ({ supervisor }, send) =>
    supervisor.events.subscribeTo(filter.events, (event) => {
      if (filter.passes(event)) send({ ...plainEvent(event), time: supervisor.clock.wallTime() / 1000 });
    }),
  );
}
