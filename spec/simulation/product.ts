// What the simulation takes from the product. bundle.ts makes a copy of it for each simulated process.
export { handleSignals } from '../../cli/supervisord/signals';
export { takeHandoverMark } from '../../daemon/launch-variables';
export { runDaemon } from '../../daemon/run';
export { changesOf } from '../../lib/changes/changes';
export { loadConfig } from '../../lib/config/load';
export { toFault } from '../../rpc/methods/to-fault';

export const loadSuccessor = () => import('../../daemon/upgrade/successor');
