import type { Call } from '../clients';
import type { Observer, World } from '../world';

const INTERNAL =
  /internal error|unexpected exception|uncaught exception|TypeError|ReferenceError|is not a function|a clean-up failed/;
const EXPECTED_CRITICAL =
  /without any HTTP authentication|is essential, and has ended|the config is broken|could not write pidfile/;

export function noInternalErrors(world: World): Observer {
  return {
    logged(level, message) {
      const isUnexpected = level === 'critical' && !EXPECTED_CRITICAL.test(message);
      if (isUnexpected || INTERNAL.test(message)) world.fail('no internal error', message);
    },

    answered(call) {
      if (INTERNAL.test(call.fault ?? '')) world.fail('no internal error', `${String(call)}: ${call.fault ?? ''}`);
    },

    failedToStart({ process }, reason) {
      const isSuccessor = process.argv.length > 0;
      if (isSuccessor || INTERNAL.test(reason)) world.fail('no internal error', `the daemon did not start: ${reason}`);
    },

    daemonEnded(_, how) {
      const isLost = ({ client, method }: Call) => !client.destroyed && method.includes('.');
      const lost = how !== 'killed' && [...world.clients.unanswered.keys()].find(isLost);
      if (lost) world.fail('every call is answered', `the daemon ${how} without answering ${String(lost)}`);
    },
  };
}
