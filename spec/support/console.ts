import { bin, run, section } from './daemon';
import { until } from './until';

export const CTL = bin('supervisorctl');

/** For an action that goes on, or that reads its input. */
export const startCtl = (daemon, ...args) =>
  run(CTL, ['-c', daemon.path('supervisord.conf'), ...args], { stdio: 'pipe' });

export const printed = (command, text) => until(() => command.stdout.includes(text), `${text} to be printed`);

export const inetServer = (port, options = {}) =>
  section('inet_http_server', { port: `127.0.0.1:${port}`, ...options });
