import { bin, run, section, type Keys } from './daemon';
import type { Scratch } from './scratch';
import { until } from './until';

export const CTL = bin('supervisorctl');

/** For an action that goes on, or that reads its input. */
export const startCtl = (daemon: Scratch, ...args: string[]) =>
  run(CTL, ['-c', daemon.path('supervisord.conf'), ...args], { stdio: 'pipe' });

export const printed = (command: { stdout: string }, text: string) =>
  until(() => command.stdout.includes(text), `${text} to be printed`);

export const inetServer = (port: number, options: Keys = {}) =>
  section('inet_http_server', { port: `127.0.0.1:${port}`, ...options });
