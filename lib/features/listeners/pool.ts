import { covers } from '../../config/event-names';
import type { ListenerGroupSettings } from '../../config/settings';
import type { SupervisorEvent } from '../../events/events';
import { ListenerProtocol, type ListenerState, type SavedProtocol } from '../../events/listener-protocol';
import { TICK_NAMES } from '../../events/ticks';
import type { Cancel } from '../../os/clock';
import { errorDetail } from '../../os/errors';
import type { ProcessContext } from '../../process/context';
import type { ManagedProcess } from '../../process/managed-process';
import { EventBuffer, type PendingEvent } from './event-buffer';
import { encodePayload } from './payload';
import type { ResultHandler } from './result-handlers';

interface Listener {
  readonly process: ManagedProcess;
  protocol: ListenerProtocol;
  /** Sent, and not yet answered. */
  event: PendingEvent | undefined;
}

export interface SavedPool {
  readonly dropped: number;
  readonly nextSerial: number;
  readonly events: readonly PendingEvent[];
  /** By process name. */
  readonly listeners: ReadonlyMap<string, { protocol: SavedProtocol; event: PendingEvent | undefined }>;
}

const BROKE_PROTOCOL = 'gets no events until restarted: it broke the listener protocol';

/** The processes of one [eventlistener:x], and the events that wait for them. Each event goes to one of them. */
export class ListenerPool {
  /** Events lost to a full buffer. */
  dropped = 0;
  readonly #listeners = new Map<ManagedProcess, Listener>();
  readonly #buffer: EventBuffer;
  readonly #stopTicks: Cancel | undefined;
  #nextSerial = 0;
  readonly #handleResult: ResultHandler;
  readonly #context: ProcessContext;

  constructor(
    readonly settings: ListenerGroupSettings,
    handleResult: ResultHandler,
    context: ProcessContext,
  ) {
    this.#handleResult = handleResult;
    this.#context = context;
    this.#buffer = new EventBuffer(settings.bufferSize, ({ serial }) => {
      this.dropped++;
      context.log.write('error', `pool ${settings.name} event buffer overflowed, discarding event ${serial}`);
    });
    if (TICK_NAMES.some((name) => this.wants(name))) {
      this.#stopTicks = context.events.requestTicks();
    }
  }

  get queued(): number {
    return this.#buffer.length;
  }

  /** Whether a healthy listener has yet to get through the events so far. */
  get isBehind(): boolean {
    const working = [...this.#listeners.values()].filter(
      ({ process, protocol }) => process.state === 'RUNNING' && protocol.state !== 'UNKNOWN',
    );
    return working.some(({ event }) => event !== undefined || this.queued > 0);
  }

  wants(eventName: string): boolean {
    return this.settings.events.some((subscription) => covers(subscription, eventName));
  }

  add(process: ManagedProcess): void {
    const newProtocol = (): ListenerProtocol =>
      new ListenerProtocol({
        ready: () => {
          this.#logChange(listener, 'ACKNOWLEDGED');
          this.#dispatch();
        },
        result: (body) => this.#onResult(listener, body),
        violation: (detail, from) => this.#retire(listener, detail, from),
      });
    const listener: Listener = { process, protocol: newProtocol(), event: undefined };
    this.#listeners.set(process, listener);
    process.child.stdout.tap((chunk) => listener.protocol.push(chunk));
    process.watch(({ to }) => {
      if (to === 'RUNNING') this.#dispatch();
      if (to === 'RUNNING' || to === 'STOPPING') return;
      listener.protocol = newProtocol();
      process.statusNote = '';
      this.#sendAgain(listener);
    });
  }

  remove(process: ManagedProcess): void {
    this.#listeners.delete(process);
  }

  offer(event: SupervisorEvent, name: string, serial: number): void {
    const { payload, length } = encodePayload(event, this.settings.eventLength);
    this.#buffer.append({ name, serial, poolSerial: this.#nextSerial++, payload, length });
    this.#dispatch();
  }

  save(): SavedPool {
    const listeners = [...this.#listeners.values()].map(
      ({ process, protocol, event }) => [process.settings.name, { protocol: protocol.save(), event }] as const,
    );
    const { dropped } = this;
    return { dropped, nextSerial: this.#nextSerial, events: this.#buffer.events, listeners: new Map(listeners) };
  }

  restore({ dropped, nextSerial, events, listeners }: SavedPool): void {
    [this.dropped, this.#nextSerial] = [dropped, nextSerial];
    for (const event of events) this.#buffer.append(event);
    for (const listener of this.#listeners.values()) {
      const saved = listeners.get(listener.process.settings.name);
      if (!saved) continue;
      listener.protocol.restore(saved.protocol);
      listener.event = saved.event;
      if (saved.protocol.state === 'UNKNOWN') listener.process.statusNote = BROKE_PROTOCOL;
    }
  }

  close(): void {
    this.#stopTicks?.();
  }

  #dispatch(): void {
    for (const listener of this.#listeners.values()) {
      if (listener.protocol.state !== 'READY' || listener.process.state !== 'RUNNING') continue;
      const event = this.#buffer.take();
      if (!event) return;
      if (!this.#send(listener, event)) this.#buffer.putBack(event);
    }
  }

  #send(listener: Listener, event: PendingEvent): boolean {
    const { settings, log } = this.#context;
    const { name, serial, poolSerial, payload, length } = event;
    const header =
      `ver:3.0 server:${settings.identifier} serial:${serial} pool:${this.settings.name} ` +
      `poolserial:${poolSerial} eventname:${name} len:${length}\n`;
    const message = Buffer.allocUnsafe(Buffer.byteLength(header) + payload.length);
    message.set(payload, message.write(header));
    if (listener.process.child.stdin?.write(message) !== 'accepted') return false;
    listener.protocol.state = 'BUSY';
    listener.event = event;
    log.write('debug', `event ${serial} sent to listener ${listener.process.settings.name}`);
    return true;
  }

  #onResult(listener: Listener, result: Buffer): void {
    const { log } = this.#context;
    const { name } = listener.process.settings;
    try {
      if (listener.event && this.#handleResult(listener.event, result) === false) {
        log.write('warn', `${name}: event was rejected`);
        this.#logChange(listener, 'BUSY');
        this.#sendAgain(listener);
      } else {
        log.write('debug', `${name}: event was processed`);
        this.#logChange(listener, 'BUSY');
        listener.event = undefined;
      }
    } catch (error) {
      listener.protocol.state = 'UNKNOWN';
      this.#retire(listener, `event caused an error: ${errorDetail(error)}`, 'BUSY');
    }
  }

  #retire(listener: Listener, detail: string | undefined, from: ListenerState): void {
    const { process } = listener;
    const warn = (message: string) => this.#context.log.write('warn', `${process.settings.name}: ${message}`);
    if (detail !== undefined) warn(detail);
    this.#logChange(listener, from);
    warn(
      'has entered the UNKNOWN state and will no longer receive events, ' +
        'this usually indicates the process violated the eventlistener protocol',
    );
    process.statusNote = BROKE_PROTOCOL;
    this.#sendAgain(listener);
  }

  /** As in Supervisor, the line about an event being sent stands for READY -> BUSY. */
  #logChange({ process, protocol }: Listener, from: ListenerState): void {
    const { log } = this.#context;
    if (log.wants('debug')) log.write('debug', `${process.settings.name}: ${from} -> ${protocol.state}`);
  }

  #sendAgain(listener: Listener): void {
    if (!listener.event) return;
    this.#buffer.putBack(listener.event);
    listener.event = undefined;
    this.#dispatch();
  }
}
