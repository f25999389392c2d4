export interface Metric {
  readonly label: string;
  readonly unit: string;
  /** How many times better than Supervisor we mean to be. Below 1, how much worse we accept. */
  readonly target?: number;
  readonly higherIsBetter?: true;
  readonly mustBeatPm2?: true;
}

export const METRICS = {
  replace: { label: 'Killed program until its replacement runs', unit: 'ms', target: 100, mustBeatPm2: true },
  cycle: { label: 'stopProcess, then startProcess', unit: 'ms', target: 2 },
  firstProgram: { label: 'Launch until the first program runs', unit: 'ms', target: 1.3 },
  status: { label: '`supervisorctl status`, whole process', unit: 'ms', target: 1.5 },
  start500: { label: 'Launch until 500 programs are RUNNING', unit: 'ms', target: 6 },
  stop500: { label: 'Shut 500 down', unit: 'ms', target: 1.5 },
  getState: { label: 'getState, 4 connections', unit: '/s', target: 2, higherIsBetter: true },
  allInfo: { label: 'getAllProcessInfo, 500 programs', unit: '/s', target: 10, higherIsBetter: true },
  throughput: { label: 'Output to a rotating file', unit: 'MB/s', target: 1.5, higherIsBetter: true },
  events: { label: '5,000 events to a Python listener', unit: '/s', target: 1.5, higherIsBetter: true },
  idle: { label: 'Idle CPU, 500 programs', unit: 'ms/s', target: 10 },
  memory1: { label: 'Resident memory, 1 program', unit: 'MB', target: 0.5, mustBeatPm2: true },
  memory500: { label: 'Resident memory, 500 programs', unit: 'MB', target: 0.5, mustBeatPm2: true },
  floodLatency: { label: 'RPC p99 while 50 programs flood their logs', unit: 'ms', target: 10 },
  startLatency: { label: 'RPC p99 while 500 programs start', unit: 'ms', target: 10 },
  start5000: { label: 'Launch until 5,000 programs are RUNNING', unit: 'ms' },
  stop5000: { label: 'Shut 5,000 down', unit: 'ms' },
  memory5000: { label: 'Resident memory, 5,000 programs', unit: 'MB' },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** Each of these, per program, may be at most this many times its counterpart at 500 programs. */
export const SCALING_LIMIT = 1.5;
export const AT_500: Partial<Record<MetricName, MetricName>> = {
  start5000: 'start500',
  stop5000: 'stop500',
  memory5000: 'memory500',
};
