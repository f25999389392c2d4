import type { Sender } from '../../os/datagrams';
import { readProcessStat } from '../../os/procfs';

/** Far deeper than any real tree. It ends a walk that pids being used again have led into a circle. */
const MOST_GENERATIONS = 1000;

/** Whether the sender is the program or descends from it. One that has been reaped can no longer be traced. */
export function belongsTo(sender: Sender, program: Sender): boolean {
  let { pid } = sender;
  for (let generation = 0; pid > 1 && generation < MOST_GENERATIONS; generation++) {
    if (pid === program.pid) return true;
    const stat = readProcessStat(pid);
    // An orphan keeps its group. But any process of the daemon's session can join that, so its user must match too.
    if (stat?.group === program.pid && sender.uid === program.uid) return true;
    pid = stat?.parent ?? 0;
  }
  return false;
}
