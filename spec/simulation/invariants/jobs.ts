import type { ChangeReport } from '../../../rpc/contract/schemas/changes';
import type { Call } from '../clients';
import { isProgram, nameOf, type Section, type Sections } from '../history';
import { parseCommand, type Child } from '../programs';
import type { Observer, World } from '../world';
import { directNeeds, programOf } from './relations';

/** The daemon takes a stock client for gone after this long without a call. */
const LONGEST_PAUSE = 2000;

const isDeploy = ({ method }: Call) => /(apply|update|addProcessGroup)$/.test(method);
const versionOf = (section: Section | undefined) =>
  parseCommand(section?.command?.split(' ') ?? []).options.version ?? 0;
const withoutCommands = (config: Sections) =>
  JSON.stringify(config, (key, value: unknown) => (key === 'command' ? '' : value));

/** Whether it may leave some groups with the new config and others with the old. */
function isPartial({ method, params: [first], overlaps, result, fault }: Call, isStock: boolean): boolean {
  if (method === 'supervisor.addProcessGroup') return !isStock;
  if (method === 'stock update') return Number(first) >= LONGEST_PAUSE || overlaps.length > 0 || fault !== undefined;
  const state = (result as ChangeReport | undefined)?.state ?? 'done';
  return (Array.isArray(first) && first.length > 0) || state !== 'done';
}

/** When one edit changes a job and a program that needs it, and is taken up whole, the new job finishes first. */
export function changedJobsRunFirst(world: World): Observer {
  /** Versions are unique among all programs, and rise. */
  let rules: { version: number; job: string; jobVersion: number }[] = [];
  const finished: Child[] = [];

  function review(call?: Call): void {
    const underWay = [...world.clients.unanswered.keys()];
    const isStock = ({ client }: Call) =>
      underWay.some((each) => each.client === client && each.method === 'stock update');
    if ([...underWay, call ?? []].flat().some((each) => isDeploy(each) && isPartial(each, isStock(each)))) rules = [];
  }

  return {
    edited(before) {
      const { config } = world;
      if (withoutCommands(before) !== withoutCommands(config)) rules = [];
      const changed = Object.keys(config).filter(
        (name) => isProgram(name) && versionOf(config[name]) !== versionOf(before[name]),
      );
      const jobs = changed.filter((name) => config[name]?.oneshot === 'true' && !config[name].cron);
      for (const name of changed) {
        for (const job of jobs.filter((each) => config[name]?.depends_on?.split(',').includes(nameOf(each)))) {
          const [version, jobVersion] = [versionOf(config[name]), versionOf(config[job])];
          rules.push({ version, job: nameOf(job), jobVersion });
        }
      }
      review();
    },
    called(call) {
      // Like Supervisor, `update` sees no change in a program that has no processes.
      const hasProcesses = (job: string) => world.processes.some(({ settings }) => settings.programName === job);
      if (call.method.endsWith('update')) rules = rules.filter(({ job }) => hasProcesses(job));
      if (call.method === 'extended.scale' && call.params[1] === 0)
        rules = rules.filter(({ job }) => job !== call.params[0]);
      review(call);
    },
    answered: review,
    exited: (child) => child.role === 'job' && child.hasSucceeded && finished.push(child),

    spawned({ isProgram: isMain, name, options }) {
      for (const { version, job, jobVersion } of isMain ? rules : []) {
        const process = version === options.version ? world.processNamed(name) : undefined;
        if (!process || !directNeeds(world, process).some(({ settings }) => settings.programName === job)) continue;
        world.count('a changed job ran before its dependent');
        if (!finished.some((each) => programOf(each.name) === job && (each.options.version ?? 0) >= jobVersion))
          world.fail('a changed job runs first', `the new ${name} was spawned before the new ${job} had finished`);
      }
    },
  };
}
