import { cpus, release, totalmem } from 'node:os';
import yargs from 'yargs/yargs';
import { inWorkspace, type Workspace } from '../support/workspace';
import type { Samples } from './measure';
import type { MetricName } from './metrics';
import { idling, manyPrograms, oneProgram, thousandsOfPrograms } from './process-workloads';
import { report, type Results } from './report';
import { eventRate, largeCalls, latencyInFlood, latencyInStart, logThroughput, smallCalls } from './rpc-workloads';
import { installPm2, SUPERVISORD_TS, PM2, PYTHON_SUPERVISOR, versions, type Subject } from './subjects';

const runsOn = <Kind extends Subject>(
  subjects: Kind[],
  work: (subject: Kind, workspace: Workspace) => Promise<Samples>,
) =>
  subjects.map((subject) => ({
    subject: subject.name,
    run: () => inWorkspace((workspace) => work(subject, workspace)),
  }));

const WORKLOADS = {
  one: runsOn<Subject>([SUPERVISORD_TS, PYTHON_SUPERVISOR, PM2], oneProgram),
  many: runsOn<Subject>([SUPERVISORD_TS, PYTHON_SUPERVISOR, PM2], manyPrograms),
  calls: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], smallCalls),
  info: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], largeCalls),
  logs: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], logThroughput),
  events: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], eventRate),
  flood: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], latencyInFlood),
  starting: runsOn([SUPERVISORD_TS, PYTHON_SUPERVISOR], latencyInStart),
  idle: runsOn<Subject>([SUPERVISORD_TS, PYTHON_SUPERVISOR, PM2], idling),
  thousands: runsOn([SUPERVISORD_TS], thousandsOfPrograms),
};

async function main(): Promise<void> {
  const { rounds, only, without } = yargs(process.argv.slice(2))
    .scriptName('npm run bench --')
    .option('rounds', { default: 3, describe: 'How often to run each workload' })
    .option('only', { array: true, choices: Object.keys(WORKLOADS), describe: 'The workloads to run' })
    .option('without', { array: true, choices: ['supervisor', 'pm2'], describe: 'Rivals to leave out' })
    .strict()
    .parseSync();
  installPm2();
  const results: Results = { ours: {}, supervisor: {}, pm2: {} };
  for (const [name, runs] of Object.entries(WORKLOADS).filter(([each]) => only?.includes(each) ?? true)) {
    // The subjects take turns, so that a change in the machine's load affects them alike.
    // Idling is slow to set up, and takes its several samples in one round.
    for (let round = 1; round <= (name === 'idle' ? 1 : rounds); round++) {
      for (const { subject, run } of runs.filter((each) => !without?.includes(each.subject))) {
        for (const [metric, samples] of Object.entries(await run())) {
          console.error(`round ${round}, ${subject}, ${metric}: ${samples.map((value) => value.toFixed(2)).join(' ')}`);
          (results[subject][metric as MetricName] ??= []).push(...samples);
        }
      }
    }
  }
  const machine = `${cpus().length} cores of ${cpus()[0]?.model ?? ''}, ${Math.round(totalmem() / 2 ** 30)} GiB, Linux ${release()}`;
  console.log(`${report(results)}\n\n${machine}\n${versions()}; ${rounds} rounds; NODE_EXTRA_CA_CERTS unset`);
}

void main();
