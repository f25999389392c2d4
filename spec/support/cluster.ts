import type { RpcValue } from '../../rpc/client/types';
import { program, section, type Controls, type Keys } from './daemon';
import { until } from './until';

interface ApplicationRules {
  readonly programs?: Readonly<Record<string, Keys>>;
  readonly [rule: string]: Keys[string] | Readonly<Record<string, Keys>>;
}

/** The members of get_process_info's struct that the helpers look at. */
interface ClusterProcess {
  readonly statename: string;
  readonly identifiers: string[];
}

export function supvisors(options: Keys = {}): string {
  return section('rpcinterface:supvisors', {
    'supervisor.rpcinterface_factory': 'supvisors.plugin:make_supvisors_rpcinterface',
    ...options,
  });
}

const elements = (fields: object) => Object.entries(fields).map(([tag, value]) => `<${tag}>${String(value)}</${tag}>`);

/** From `{ application: { ...rules, programs: { name: rules } } }`. A name that begins with ~ is a pattern. */
export function rulesXml(applications: Readonly<Record<string, ApplicationRules>>): string {
  const element = (tag: string, name: string, children: string[]) =>
    `<${tag} ${name.startsWith('~') ? `pattern="${name.slice(1)}"` : `name="${name}"`}>${children.join('')}</${tag}>\n`;
  const application = ([name, { programs = {}, ...own }]: [string, ApplicationRules]) => {
    const inner = Object.entries(programs).map(([each, fields]) => element('program', each, elements(fields)));
    return element('application', name, [...elements(own), `<programs>\n${inner.join('')}</programs>`]);
  };
  return `<root>\n${Object.entries(applications).map(application).join('')}</root>\n`;
}

/** From `{ name: command }` or `{ name: { command, ...options } }`. Nothing starts or restarts by itself. */
export function group(name: string, programs: Readonly<Record<string, string | (Keys & { command: string })>>): string {
  const sections = Object.entries(programs).map(([each, given]) => {
    const { command, ...options } = typeof given === 'string' ? { command: given } : given;
    return program(each, command, { autostart: false, autorestart: false, startretries: 0, ...options });
  });
  return [section(`group:${name}`, { programs: Object.keys(programs).join(',') }), ...sections].join('\n');
}

/** Adds the supvisors namespace to what `startDaemon` gives. */
export function asInstance<Daemon extends Controls>(daemon: Daemon) {
  const ask = <Result>(method: string, ...params: RpcValue[]) => daemon.call<Result>(`supvisors.${method}`, ...params);
  const process = async (namespec: string) => (await ask<[ClusterProcess]>('get_process_info', namespec))[0];
  return Object.assign(daemon, {
    ask,
    process,
    inState: (state: string, patience?: number) =>
      until(
        async () => (await ask<{ fsm_statename: string }>('get_supvisors_state')).fsm_statename === state,
        `the state ${state}`,
        patience,
      ),
    /** Its info, once the cluster sees it in that state. */
    sees: (namespec: string, state: string, patience?: number) =>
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
