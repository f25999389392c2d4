import { asInstance, rulesXml, supvisors } from '../../support/cluster';
import { startDaemon } from '../../support/daemon';
import { scratch } from '../../support/scratch';

/** A daemon that is a cluster by itself, on the in-process store. */
export async function startSingle(sections, rules, options = {}, state = 'OPERATION') {
  const files = scratch();
  const section = supvisors({ supvisors_list: '<solo>localhost:9001', rules_files: '@DIR@/rules.xml', ...options });
  files.write('rules.xml', rulesXml(rules));
  const instance = asInstance(await startDaemon([section, ...sections], { files }));
  await instance.inState(state);
  return instance;
}

/** A command that notes its start and its stop in the file `trail`. */
export const noting = (name, rest = 'while :; do sleep 0.05; done') =>
  `sh -c 'trap "echo -${name} >> @DIR@/trail; exit" TERM; echo +${name} >> @DIR@/trail; ${rest}'`;

export const trail = (instance) => instance.read('trail').split('\n').filter(Boolean);

export const faultOf = (call) =>
  call.then(
    () => 'no fault',
    (error) => error.code,
  );
