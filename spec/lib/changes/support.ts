import { configure, program } from '../../support/daemon';
import { until } from '../../support/until';
import { gate, lines, sh } from '../features/support';

export { gate, lines, service, sh } from '../features/support';

/** The program `w`, with the processes w0, w1 and so on. */
export const pool = (numprocs, command = 'sleep 600', keys = {}) =>
  program('w', command, { numprocs, process_name: 'w%(process_num)d', ...keys });

/** RUNNING once it has written `up`, so that its trap is set. It stops once the file exists. */
export const slowToStop = (name, file, version = 1, keys = {}) =>
  program(name, sh(`: v${version}; trap "${gate(file)}; exit" TERM; echo up; ${gate('never')}`), {
    ready_check: 'log:up',
    stopwaitsecs: 600,
    ...keys,
  });

export const edit = (daemon, sections, options?) => configure(daemon.files, sections, options);

export const order = (daemon) => lines(daemon.read('order'));

export async function pids(daemon) {
  const all = await daemon.call('getAllProcessInfo');
  return Object.fromEntries(all.map(({ name, pid }) => [name, pid]));
}

export const allRunning = (daemon) =>
  until(async () => (await daemon.call('getAllProcessInfo')).every(({ statename }) => statename === 'RUNNING'));

export const commandOf = async (daemon, name) => (await daemon.call('extended.getProcessSettings', name)).command;

export const steps = (report) =>
  report.steps.map(
    ({ action, name, status, rollback }) => `${rollback ? 'undo: ' : ''}${action} ${name}${status === 80 ? '' : '!'}`,
  );

export const changeIs = (daemon, id, state) =>
  until(async () => (await daemon.call('extended.getChanges', id))[0]?.state === state, `${id} to be ${state}`);

export const apply = (daemon, { groups = [], batch = 1, delay = 0, rollback = true, id = '', digest = '' } = {}) =>
  daemon.call('extended.apply', groups, batch, delay, rollback, id, digest);

export const planned = async (daemon, ...groups) =>
  (await daemon.call('extended.plan', groups)).processes.map(({ action, name }) => `${action} ${name}`);

export const pendingGroups = async (daemon) => (await daemon.call('reloadConfig')).flat(2);
