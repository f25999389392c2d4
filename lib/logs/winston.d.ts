// winston's entry point also loads its HTTP and file transports, which would cost start-up time and memory.
declare module 'winston/lib/winston/create-logger' {
  import type { Logger } from 'winston';
  import type Transport from 'winston-transport';

  export default function createLogger<Entry>(options: {
    levels: Record<string, number>;
    level: string;
    format: { transform: (entry: Entry) => Entry };
    transports: Pick<Transport, 'log'>[];
  }): Logger;
}
