import { main as supervisorctl } from '../supervisorctl/main';
import { SUPVISORS_ACTIONS } from '../supervisorctl/supvisors/actions';

/** supervisorctl, with the cluster's actions whether or not a config asks for them. */
export function main(argv: string[]): Promise<void> {
  return supervisorctl(argv, [{ name: 'supvisors', actions: SUPVISORS_ACTIONS }]);
}
