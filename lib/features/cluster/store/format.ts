// The records in etcd, each as JSON under `<prefix><FORMAT><table>/<name>`. Instances of several releases share them,
// so never rename or remove a member or a value. coordination/records.ts says what each means.

/** Instances with different formats do not see each other. */
export const FORMAT = 'v1/';

type StoredProcessState = 'STOPPED' | 'STARTING' | 'RUNNING' | 'BACKOFF' | 'STOPPING' | 'EXITED' | 'FATAL' | 'UNKNOWN';

type StoredClusterState =
  'OFF' | 'INITIALIZATION' | 'DISTRIBUTION' | 'OPERATION' | 'CONCILIATION' | 'RESTARTING' | 'SHUTTING_DOWN' | 'FINAL';

type StoredConciliationStrategy = 'SENICIDE' | 'INFANTICIDE' | 'USER' | 'STOP' | 'RESTART' | 'RUNNING_FAILURE';

interface StoredMemberId {
  readonly identifier: string;
  readonly session: string;
}

interface StoredMember extends StoredMemberId {
  readonly nick: string;
  readonly host: string;
  readonly port: number;
  readonly stereotypes: readonly string[];
  readonly core: boolean;
  readonly autoFence: boolean;
  readonly discovery: boolean;
  readonly ready: boolean;
  readonly synced: boolean;
  readonly leaving: boolean;
  readonly starting: boolean;
  readonly stopping: boolean;
  readonly state: StoredClusterState;
}

interface StoredReportedChange {
  readonly state: StoredProcessState;
  readonly expected: boolean;
  readonly pid: number;
  readonly now: number;
}

interface StoredProcessReport {
  readonly identifier: string;
  readonly group: string;
  readonly name: string;
  readonly index: number;
  readonly state: StoredProcessState;
  readonly active: boolean;
  readonly pid: number;
  readonly start: number;
  readonly changedAt: number;
  readonly reason: string;
  readonly extraArgs: string;
  readonly disabled: boolean;
  readonly changes: readonly StoredReportedChange[];
}

type StoredCommand =
  | {
      readonly kind: 'start';
      readonly namespec: string;
      readonly extraArgs: string;
      readonly waitExit: boolean;
      readonly underWay?: true;
    }
  | { readonly kind: 'stop'; readonly namespec: string }
  | { readonly kind: 'end'; readonly ending: 'RESTART' | 'SHUTDOWN' };

interface StoredOrder {
  readonly from: string;
  readonly to: string;
  readonly asMaster: boolean;
  readonly command: StoredCommand;
  readonly outcome?: string;
}

interface StoredIncident {
  readonly kind: 'lost' | 'crashed';
  readonly group: string;
  readonly name: string;
  readonly extraArgs: string;
}

type StoredTask =
  | StoredIncident
  | { readonly kind: 'distribute'; readonly from: StoredMemberId; readonly everything: boolean }
  | { readonly kind: 'conciliate'; readonly strategy: StoredConciliationStrategy }
  | { readonly kind: 'end'; readonly ending: 'RESTART' | 'SHUTDOWN' };

export interface StoredTables {
  members: StoredMember;
  roles: StoredMemberId;
  owners: StoredMemberId & { readonly claim: string };
  reports: StoredProcessReport;
  refusals: { readonly changedAt: number };
  orders: StoredOrder;
  tasks: StoredTask;
}
