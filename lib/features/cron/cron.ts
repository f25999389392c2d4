import { changesOf } from '../../changes/changes';
import type { Cancel } from '../../os/clock';
import type { ManagedProcess } from '../../process/managed-process';
import type { Feature } from '../../supervisor/feature';
import type { DaemonResources, Supervisor } from '../../supervisor/supervisor';
import { whilePresent } from '../support/each-process';
import type { StoredJobs } from './format';
import { Job, type JobHistory, type Moment } from './job';

interface DaemonState {
  readonly histories: Map<string, JobHistory>;
  /** Where the newest supervisor is to take up each schedule. In a reload, it is attached before the old one stops. */
  readonly resumeFrom: Map<string, Moment>;
}

/** Kept with the resources, so that it outlasts a reload. */
const states = new WeakMap<DaemonResources, DaemonState>();

export function attach(supervisor: Supervisor): Feature {
  const { clock, log, resources } = supervisor;
  const changes = changesOf(supervisor);
  const histories = states.get(resources)?.histories ?? new Map<string, JobHistory>();
  const resumeFrom = new Map<string, Moment>();
  states.set(resources, { histories, resumeFrom });
  /** The processes of a program share a job, so that one added by `scale` has the history of the others. */
  const jobs = new Map<string, { job: Job; processes: Set<ManagedProcess> }>();
  let isRestored = false;

  function startIfIdle(process: ManagedProcess): void {
    if (process.isDown && process.settings.cron !== undefined) changes.start([process]);
  }

  function run(process: ManagedProcess): void {
    if (process.isDown) changes.whenFree(process, 'cron', startIfIdle);
    else log.write('warn', `skipping a scheduled run of ${process.fullName}: it is still ${process.state}`);
  }

  function begin(key: string, text: string) {
    const history = histories.get(key) ?? { lastRun: -Infinity };
    histories.set(key, history);
    const processes = new Set<ManagedProcess>();
    return { processes, job: new Job(text, clock, history, resumeFrom.get(key), () => processes.forEach(run)) };
  }

  function follow(process: ManagedProcess, text: string): Cancel {
    const { settings, record } = process;
    const key = `${settings.groupName}:${settings.programName} ${text}`;
    const { job, processes } = jobs.get(key) ?? begin(key, text);
    jobs.set(key, { job, processes: processes.add(process) });
    if (!isRestored && record.startTime > 0) job.inferLastRun(record.startTime);
    return () => {
      processes.delete(process);
      if (processes.size > 0) return;
      job.stop();
      jobs.delete(key);
    };
  }

  whilePresent(supervisor, (settings) => settings.cron, follow);
  supervisor.events.subscribe((event) => {
    if (event.type !== 'supervisor') return;
    if (event.change === 'RUNNING') return resumeFrom.clear();
    for (const [key, { job }] of jobs) {
      job.stop();
      states.get(resources)?.resumeFrom.set(key, job.checked);
    }
  });

  return {
    save: (): StoredJobs => ({
      lastRuns: new Map([...histories].map(([key, { lastRun }]) => [key, lastRun])),
      checked: new Map([...jobs].map(([key, { job }]) => [key, job.checked])),
    }),
    restore(saved) {
      const { lastRuns, checked } = saved as StoredJobs;
      for (const [key, lastRun] of lastRuns) histories.set(key, { lastRun });
      for (const [key, moment] of checked) resumeFrom.set(key, moment);
      isRestored = true;
    },
  };
}
