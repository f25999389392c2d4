// The programs of the soak test, and the audit of what they wrote.
import { createReadStream, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { section } from '../support/config';
import type { Workspace } from '../support/workspace';

export const GROUPS = 20;
export const PROCESSES_PER_GROUP = 10;
const PADDING = '-'.repeat(30);

/** Each run prints numbered lines, and notes how far it has got in a file that does not pass through the daemon. */
const WRITER = `
my $run = "$$-" . int(rand 1e9);
open my $progress, '>', "progress/$run" or die;
for (my $n = 1; ; $n++) {
  syswrite STDOUT, "$run $n ${PADDING}\\n" or die;
  sysseek $progress, 0, 0;
  syswrite $progress, $n;
  select undef, undef, undef, rand 0.1;
}
`;

/** The processes of a group share one log. */
export function writerSections(workspace: Workspace): string[] {
  for (const folder of ['progress', 'logs']) mkdirSync(workspace.path(folder));
  const script = workspace.write('writer.pl', WRITER);
  return Array.from({ length: GROUPS }, (_, index) =>
    section(`program:g${index}`, {
      command: `perl ${script}`,
      directory: workspace.dir,
      numprocs: PROCESSES_PER_GROUP,
      process_name: '%(process_num)d',
      startsecs: index % 2,
      startretries: 1000,
      autorestart: true,
      redirect_stderr: true,
      stdout_logfile: `%(here)s/logs/g${index}`,
      stdout_logfile_maxbytes: '32KB',
      stdout_logfile_backups: 100_000,
    }),
  );
}

export interface Audit {
  lines: number;
  runs: number;
  rotations: number;
  readonly problems: string[];
}

export async function auditLogs(workspace: Workspace): Promise<Audit> {
  const age = (name: string) => Number(name.split('.')[1] ?? 0);
  const oldestFirst = readdirSync(workspace.path('logs')).sort((a, b) => age(b) - age(a));
  const runs = readdirSync(workspace.path('progress'));
  const audit: Audit = { lines: 0, runs: runs.length, rotations: oldestFirst.filter(age).length, problems: [] };
  const reached = new Map<string, number>();
  for (const name of oldestFirst) {
    for await (const line of createInterface(createReadStream(workspace.path(`logs/${name}`)))) {
      const [run = '', number, padding] = line.split(' ');
      const expected = (reached.get(run) ?? 0) + 1;
      if (Number(number) !== expected || padding !== PADDING)
        audit.problems.push(`${name}: expected ${expected}: ${line}`);
      reached.set(run, Number(number));
      audit.lines++;
    }
  }
  for (const run of runs) {
    const [written, logged] = [Number(readFileSync(workspace.path(`progress/${run}`), 'utf8')), reached.get(run) ?? 0];
    // A run can be killed after it prints a line and before it notes that.
    if (logged !== written && logged !== written + 1)
      audit.problems.push(`run ${run} wrote ${written} lines; ${logged} are logged`);
  }
  return audit;
}
