import { CLUSTER_FACTORY } from './cluster';
import type { KeyTable } from './key';
import { text } from './values';

export const RPC_INTERFACE_KEYS = {
  'supervisor.rpcinterface_factory': {
    convert: text,
    example: 'supervisor.rpcinterface:make_main_rpcinterface',
    help: 'The module:export that makes the namespace. Other keys of the section are passed to it.',
  },
} satisfies KeyTable;

export const CLUSTER_INTERFACE_KEYS = {
  'supervisor.rpcinterface_factory': {
    convert: text,
    example: CLUSTER_FACTORY,
    help: "Supvisors' factory, which is built in.",
  },
} satisfies KeyTable;

/** The Python factories of actions that have an equivalent here, with the set that each gives. */
export const BUILT_IN_CTL_FACTORIES: ReadonlyMap<string, 'default' | 'supvisors'> = new Map([
  ['supervisor.supervisorctl:DefaultControllerPlugin', 'default'],
  ['supervisor.supervisorctl:make_default_controllerplugin', 'default'],
  ['supvisors.supvisorsctl:make_supvisors_controller_plugin', 'supvisors'],
]);

export const CTL_PLUGIN_KEYS = {
  'supervisor.ctl_factory': {
    convert: text,
    example: './actions.js:makeActions',
    help: 'The module:export that makes the actions. Other keys of the section are passed to it.',
  },
} satisfies KeyTable;
