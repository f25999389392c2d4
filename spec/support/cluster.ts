import { program, section } from './daemon';
import { until } from './until';

export function supvisors(options = {}) {
  return section('rpcinterface:supvisors', {
    'supervisor.rpcinterface_factory': 'supvisors.plugin:make_supvisors_rpcinterface',
    ...options,
  });
}

const elements = (fields) => Object.entries(fields).map(([tag, value]) => `<${tag}>${value}</${tag}>`);

/** From `{ application: { ...rules, programs: { name: rules } } }`. A name that begins with ~ is a pattern. */
export function rulesXml(applications) {
  const element = (tag, name, children) =>
    `<${tag} ${name.startsWith('~') ? `pattern="${name.slice(1)}"` : `name="${name}"`}>${children.join('')}</${tag}>\n`;
  const application = ([name, { programs = {}, ...own }]) => {
    const inner = Object.entries(programs).map(([each, fields]) => element('program', each, elements(fields)));
    return element('application', name, [...elements(own), `<programs>\n${inner.join('')}</programs>`]);
  };
  return `<root>\n${Object.entries(applications).map(application).join('')}</root>\n`;
}

/** From `{ name: command }` or `{ name: { command, ...options } }`. Nothing starts or restarts by itself. */
export function group(name, programs) {
  const sections = Object.entries(programs).map(([each, given]) => {
    const { command, ...options } = typeof given === 'string' ? { command: given } : given;
    return program(each, command, { autostart: false, autorestart: false, startretries: 0, ...options });
  });
  return [section(`group:${name}`, { programs: Object.keys(programs).join(',') }), ...sections].join('\n');
}

/** Adds the supvisors namespace to what `startDaemon` gives. */
export function asInstance(daemon) {
  const ask = (method, ...params) => daemon.call(`supvisors.${method}`, ...params);
  const process = async (namespec) => (await ask('get_process_info', namespec))[0];
  return Object.assign(daemon, {
    ask,
    process,
    inState: (state, patience?) =>
      until(async () => (await ask('get_supvisors_state')).fsm_statename === state, `the state ${state}`, patience),
    /** Its info, once the cluster sees it in that state. */
    sees: (namespec, state, patience?) =>
      until(
        async () => {
          const found = await process(namespec);
          return found.statename === state && found;
        },
        `${namespec} to be ${state} in the cluster`,
        patience,
      ),
  });
}
