import type { Logger } from '../../../lib/logs/logger';
import type { InetAddress } from '../../../lib/os/sockets';

export const CHANGE_HEADERS = ['supvisors', 'instance', 'application', 'event', 'process'] as const;
export const STATISTICS_HEADERS = ['hstats', 'pstats'] as const;
export const HEADERS = [...CHANGE_HEADERS, ...STATISTICS_HEADERS];

export type Header = (typeof HEADERS)[number];

export interface EventMessage {
  readonly header: Header;
  readonly body: object;
}

/** A bound port and its subscribers. */
export interface EventTransport {
  isWanted(header: Header): boolean;
  /** Never waits for a subscriber. */
  publish(message: EventMessage): void;
  close(): void;
}

export interface TransportOptions {
  readonly address: InetAddress;
  readonly log: Logger;
  /** Called after `isWanted` may have changed. */
  readonly onDemand: () => void;
}

/** Rejects if the address cannot be had. */
export type OpenTransport = (options: TransportOptions) => Promise<EventTransport>;
