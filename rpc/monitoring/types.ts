import type { ProcessInfo } from '../client/types';

export interface ProcessDetails extends ProcessInfo {
  /** The section that it comes from, which is what `extended.scale` takes. */
  program: string;
  /** Every spawn but the first, whatever the cause. */
  restarts: number;
  /** Such as `exit status 1`. Empty if it has never ended; otherwise `stop` says when. */
  last_exit: string;
  /** Started, or EXITED with a restart due. */
  stoppable: boolean;
  /** RUNNING, and not failing its liveness check. */
  healthy: boolean;
}

export interface SessionInfo {
  identifier: string;
  hostname: string;
  version: string;
  pid: number;
  readonly: boolean;
  /** It has [rpcinterface:supvisors]. */
  clustered: boolean;
}
