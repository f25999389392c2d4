import { Fault } from '../../../rpc/contract/faults';
import { escapeControls } from '../escape-controls';
import { ActionError, EXIT, explain } from '../failures';

/** For `.catch`, where the daemon has not begun what `plan`, `apply` or `restart --rolling` asked for. */
export const explainRefusal =
  (action: string) =>
  (error: unknown): never => {
    const detail = error instanceof Fault ? escapeControls(error.message.replace(/^\w+: /, '')) : '';
    const lacking = `Sorry, this daemon has no ${action}: it is Supervisor, or an older supervisord-ts.`;
    return explain({
      UNKNOWN_METHOD: new ActionError(lacking, EXIT.unimplemented),
      SHUTDOWN_STATE: 'ERROR: already shutting down',
      BAD_NAME: `ERROR: no such group: ${detail}`,
      BAD_ARGUMENTS: `ERROR: ${detail}`,
      FAILED: `ERROR: ${detail}`,
    })(error);
  };
