// Keys are read in Supervisor's order, so that the first problem is the one it would report.
import { errorMessage } from '../../os/errors';
import { byText } from '../compare';
import { checkedNumprocs, MOST_PROCESSES, PROGRAM_KEYS } from '../keys/program';
import { processName } from '../keys/values';
import { newReadContext, SectionReader, type ReadContext } from '../section-reader';
import type { DaemonSettings, LogDestination, OutputSettings, ProcessSettings, ProgramSettings } from '../settings';
import { splitCommand } from '../shell-words';
import { environmentLayer } from '../syntax/expand';
import { fileAndLine, formatLocation, type Section } from '../syntax/ini';
import { readLifecycle, type ProgramReader } from './lifecycle';
import { readListen } from './listen';
import { nameOf } from './names';

/** What programs take from the rest of the configuration. */
export interface InheritedSettings extends Pick<DaemonSettings, 'environment' | 'logfileCompress'> {
  /** Programs that are left out, but that `programs` and `depends_on` may still name. */
  readonly excluded: ReadonlySet<string>;
}

type Channel = 'stdout' | 'stderr';

const NO_LOG: LogDestination = { kind: 'none' };

export function byName(a: { name: string }, b: { name: string }): number {
  return byText(a.name, b.name);
}

function readPolicy(reader: ProgramReader) {
  const cron = reader.get('cron');
  const oneshot = reader.has('oneshot') ? reader.get('oneshot') : cron !== undefined;
  return {
    cron,
    oneshot,
    priority: reader.get('priority'),
    autostart: cron !== undefined && !reader.has('autostart') ? false : reader.get('autostart'),
    autorestart: oneshot && !reader.has('autorestart') ? 'never' : reader.get('autorestart'),
    startsecs: reader.get('startsecs'),
    startretries: reader.get('startretries'),
    stopsignal: reader.get('stopsignal'),
    stopwaitsecs: reader.get('stopwaitsecs'),
    stopasgroup: reader.get('stopasgroup'),
    killasgroup: reader.get('killasgroup') ?? reader.get('stopasgroup'),
    exitcodes: reader.get('exitcodes'),
    redirectStderr: reader.get('redirect_stderr'),
  } satisfies Partial<ProcessSettings>;
}

function readEventOptions(reader: ProgramReader, channel: Channel) {
  return {
    captureMaxbytes: reader.get(`${channel}_capture_maxbytes`),
    eventsEnabled: reader.get(`${channel}_events_enabled`),
  };
}

function readLog(reader: ProgramReader, channel: Channel, redirected: boolean) {
  const key = `${channel}_logfile` as const;
  const written = reader.get(key);
  const logfile = written === 'syslog' ? NO_LOG : written;
  const backups = reader.get(`${key}_backups`);
  const maxbytes = reader.get(`${key}_maxbytes`);
  const syslog = reader.get(`${channel}_syslog`) || written === 'syslog';
  if (written === 'syslog') {
    reader.warn(
      `${key}=syslog but this is deprecated and will be removed.  Use ${channel}_syslog=true to enable syslog instead.`,
    );
  }
  if (logfile.kind === 'auto' && !maxbytes) {
    reader.warn(
      `AUTO logging used for ${key} without rollover, set maxbytes > 0 to avoid filling up filesystem unintentionally`,
    );
  }
  if (redirected && logfile.kind === 'file') {
    reader.warn(
      'redirect_stderr=true but stderr_logfile has also been set to a filename, the filename has been ignored',
    );
  }
  return { logfile: redirected ? NO_LOG : logfile, backups, maxbytes, syslog } satisfies Partial<OutputSettings>;
}

/** As in Supervisor, a command that cannot be split fails only when it is started. */
function readCommand(reader: ProgramReader): string {
  const command = reader.require('command', `program section ${reader.section.name} does not specify a command`) ?? '';
  const entry = reader.entry('command');
  try {
    if (/['"\\]/.test(command)) splitCommand(command);
  } catch (error) {
    const cause = entry?.commented
      ? '. A ; or # after a space starts a comment, even inside quotes: remove the space before it'
      : '';
    reader.warn(
      `the command cannot start: ${errorMessage(error)}${cause} (${formatLocation(entry ?? reader.section)})`,
    );
  }
  return command;
}

function readProcesses(
  section: Section,
  groupName: string,
  inherited: InheritedSettings,
  context: ReadContext,
  count?: number,
) {
  const outer = new SectionReader(section, PROGRAM_KEYS, context, context.scope, true);
  const programName = outer.attempt(undefined, () => processName(nameOf(section))) ?? nameOf(section);
  const program = outer.within(new Map(Object.entries({ program_name: programName, group_name: groupName })));

  const policy = readPolicy(program);
  const numprocs =
    count === undefined ? program.get('numprocs') : (outer.attempt(undefined, () => checkedNumprocs(count)) ?? 0);
  const first = program.get('numprocs_start');
  const events = { stdout: readEventOptions(program, 'stdout'), stderr: readEventOptions(program, 'stderr') };
  const [serverurl, user, umask] = [program.get('serverurl'), program.get('user'), program.get('umask')];
  const namePattern = program.get('process_name');
  if (numprocs > 1 && !namePattern.includes('%(process_num)')) {
    const hint = 'Set process_name=%(program_name)s_%(process_num)02d.';
    program.fail('%(process_num) must be present within process_name when numprocs > 1', 'process_name', hint);
  }
  if (policy.stopasgroup && !policy.killasgroup) {
    program.fail('Cannot set stopasgroup=true and killasgroup=false', 'killasgroup');
  }

  context.processes.count += Math.max(numprocs, 0);
  if (context.processes.count > MOST_PROCESSES) {
    context.diagnostics.abort({
      message: `There are more processes than the limit of ${MOST_PROCESSES}`,
      ...fileAndLine(section),
    });
  }

  const processes = Array.from({ length: numprocs }, (_, index): ProcessSettings => {
    const processNum = first + index;
    const numbered = program.within(new Map(Object.entries({ process_num: processNum, numprocs })));
    const own = numbered.get('environment');
    const reader = own ? numbered.within(environmentLayer(own)) : numbered;
    return Object.freeze({
      groupName,
      programName,
      processNum,
      serverurl,
      user,
      umask,
      environment: own ? new Map([...inherited.environment, ...own]) : inherited.environment,
      directory: reader.get('directory'),
      stdout: { ...readLog(reader, 'stdout', false), ...events.stdout },
      stderr: { ...readLog(reader, 'stderr', policy.redirectStderr), ...events.stderr },
      command: readCommand(reader),
      name:
        reader.attempt('process_name', () => reader.expand('process_name', namePattern, 'process_name')) ?? programName,
      logfileCompress: reader.get('logfile_compress') ?? inherited.logfileCompress,
      ...policy,
      ...readLifecycle(reader, inherited.excluded),
      ...readListen(reader, user),
    });
  });
  return processes.sort(byName);
}

/** Kept out of `readProgram`, so that the closure does not keep the whole context in memory. */
function numprocsChanger(
  section: Section,
  groupName: string,
  inherited: InheritedSettings,
  { cwd, scope }: ReadContext,
) {
  return (numprocs: number) => {
    const context = newReadContext(cwd, scope);
    const processes = readProcesses(section, groupName, inherited, context, numprocs);
    context.diagnostics.throwIfFailed();
    return processes;
  };
}

export function readProgram(
  section: Section,
  groupName: string,
  inherited: InheritedSettings,
  context: ReadContext,
): ProgramSettings {
  return {
    name: nameOf(section).trim(),
    processes: readProcesses(section, groupName, inherited, context),
    withNumprocs: numprocsChanger(section, groupName, inherited, context),
  };
}
