// winston's entry point also loads its HTTP and file transports, which would cost start-up time and memory.
declare module 'winston/lib/winston/create-logger' {
  import type { Logger, LoggerOptions } from 'winston';
  import type Transport from 'winston-transport';

  export default function createLogger(
    options: Pick<LoggerOptions, 'levels' | 'level' | 'format'> & { transports: Pick<Transport, 'log'>[] },
  ): Logger;
}
