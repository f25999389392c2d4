import { covers } from '../config/event-names';
import type { Logger } from '../logs/logger';
import type { Cancel, Clock } from '../os/clock';
import { errorDetail } from '../os/errors';
import { eventName, type SupervisorEvent } from './events';
import { startTicks, TICK_NAMES } from './ticks';

export type Subscriber = (event: SupervisorEvent) => void;

/** Every subscriber sees the same order: an event caused by a subscriber waits until the current one is delivered. */
export class EventBus {
  readonly #subscribers = new Set<Subscriber>();
  readonly #undelivered: SupervisorEvent[] = [];
  readonly #tickUsers = new Set<symbol>();
  #stopTicks: Cancel | undefined;
  readonly #log: Logger;
  readonly #clock: Clock;

  constructor(log: Logger, clock: Clock) {
    this.#log = log;
    this.#clock = clock;
  }

  subscribe(subscriber: Subscriber): Cancel {
    this.#subscribers.add(subscriber);
    return () => this.#subscribers.delete(subscriber);
  }

  /** Subscribes by the names that `events=` accepts, and starts TICK events if they are among them. */
  subscribeTo(names: readonly string[], subscriber: Subscriber): Cancel {
    const wants = (name: string) => names.some((subscription) => covers(subscription, name));
    const stopTicks = TICK_NAMES.some(wants) ? this.requestTicks() : undefined;
    const unsubscribe = this.subscribe((event) => {
      if (wants(eventName(event))) subscriber(event);
    });
    return () => {
      stopTicks?.();
      unsubscribe();
    };
  }

  /** TICK events flow only while someone has asked for them, so that an idle daemon never wakes. */
  requestTicks(): Cancel {
    const user = Symbol();
    if (this.#tickUsers.size === 0) this.#stopTicks = startTicks(this.#clock, (event) => this.publish(event));
    this.#tickUsers.add(user);
    return () => {
      if (this.#tickUsers.delete(user) && this.#tickUsers.size === 0) this.#stopTicks?.();
    };
  }

  publish(event: SupervisorEvent): void {
    if (this.#undelivered.push(event) > 1) return;
    for (const next of this.#undelivered) {
      for (const subscriber of this.#subscribers) {
        try {
          subscriber(next);
        } catch (error) {
          this.#log.write('error', `a handler of ${eventName(next)} failed: ${errorDetail(error)}`);
        }
      }
    }
    this.#undelivered.length = 0;
  }

  close(): void {
    this.#subscribers.clear();
    this.#stopTicks?.();
  }
}
