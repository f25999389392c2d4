// winston's entry point also loads its HTTP and file transports, which would cost start-up time and memory.
declare module 'winston/lib/winston/create-logger' {
  import type { Logger, LoggerOptions } from 'winston';

  export default function createLogger(options: LoggerOptions): Logger;
}
