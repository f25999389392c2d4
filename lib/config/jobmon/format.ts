// JobMon's master and job files, translated into the equivalent sections.
import { resolve } from 'node:path';
import { includedFiles, type FileFormat } from '../files';
import type { ReadContext } from '../section-reader';
import { glob } from '../syntax/glob';
import { formatLocation, openSection, type Section, type Sections } from '../syntax/ini';
import { JsonNode, substitute } from './json-node';

const LOG_LEVELS = new Map(Object.entries({ warning: 'warn', fatal: 'critical' }));

const FIXED_DAEMON_KEYS = { auto_socket: 'true', logfile_maxbytes: '0' };

const FIXED_JOB_KEYS = {
  startsecs: '0',
  // A job runs under `sh -c`, so only a signal to the group reaches the command itself.
  stopasgroup: 'true',
  stdout_logfile_maxbytes: '0',
  stderr_logfile_maxbytes: '0',
  // As in JobMon, a job that ends again within 5 s waits 15 s before its restart.
  restartpause: '15',
  restartpause_window: '5',
};

/** Gives a function that sets a key, which errors will trace to the member `from`. */
function setter(section: Section, node: JsonNode, fixed: Record<string, string>) {
  const set = (key: string, from: string, value: string | undefined) => {
    if (value !== undefined) section.entries.set(key, { value: value.replaceAll('%', '%%'), ...node.place(from) });
  };
  for (const [key, value] of Object.entries(fixed)) set(key, key, value);
  return set;
}

function readEnvironment(env: JsonNode): Map<string, string> {
  return new Map(env.names.map((name) => [name, env.text(name) ?? '']));
}

function fillJob(section: Section, job: JsonNode, base: string): void {
  const set = setter(section, job, FIXED_JOB_KEYS);
  if (!job.has('command')) job.fail('command', 'is missing');
  set('command', 'command', `/bin/sh -c '${job.text('command')?.replaceAll("'", "'\\''") ?? ''}'`);
  set('stdin_file', 'stdin', job.filePath('stdin', base) ?? '/dev/null');
  for (const stream of ['stdout', 'stderr']) set(`${stream}_logfile`, stream, job.filePath(stream, base) ?? 'NONE');
  set('directory', 'working-dir', job.filePath('working-dir', base) ?? base);
  set('stopsignal', 'signal', job.text('signal'));
  set('autostart', 'autostart', String(job.flag('autostart')));
  set('autorestart', 'restart', String(job.flag('restart')));
  section.entries.set('environment', { value: '', converted: readEnvironment(job.object('env')), ...job.place('env') });
  job.warnOfOthers();
}

export function jobMonFormat(sections: Sections, context: ReadContext): FileFormat {
  const { cwd, diagnostics } = context;
  let readJobs: () => void;

  function addJobs(jobs: JsonNode, base: string): void {
    for (const written of jobs.names) {
      const name = written.replace(/[\s:/]/g, '_');
      if (name !== written) diagnostics.warn(`The job "${written}" goes by the name ${name}`);
      const other = sections.get(`program:${name}`);
      if (other || jobs.isRepeated(written)) {
        jobs.fail(written, 'is the name of another job', other && `The other is at ${formatLocation(other)}.`);
      } else {
        fillJob(openSection(sections, `program:${name}`, jobs.place(written)), jobs.object(written), base);
      }
    }
  }

  function addJobFile(root: JsonNode, base: string): void {
    const wrapped = root.names.join() === 'jobs' && !root.object('jobs').has('command');
    addJobs(wrapped ? root.object('jobs') : root, base);
  }

  return {
    readMain(main) {
      const master = JsonNode.parse(main, diagnostics);
      const daemon = master.object('supervisor');
      const directory = daemon.filePath('working-dir', cwd);
      const base = directory ?? cwd;
      const set = setter(openSection(sections, 'supervisord', master.place('supervisor')), daemon, FIXED_DAEMON_KEYS);
      const level = daemon.text('log-level')?.trim() ?? 'warn';
      set('directory', 'working-dir', directory);
      set('pidfile', 'working-dir', resolve(base, 'supervisord.pid'));
      set('logfile', 'log-file', daemon.filePath('log-file', base) ?? '/dev/null');
      set('loglevel', 'log-level', LOG_LEVELS.get(level.toLowerCase()) ?? level);
      for (const port of ['control-port', 'event-port'].filter((name) => daemon.has(name))) {
        diagnostics.info(`"${port}" is not used: control the daemon with supervisorctl -c ${main.file}`);
      }

      readJobs = () => {
        for (const written of daemon.texts('include-dirs').map(substitute)) {
          const patterns = [base, cwd, main.here].map((from) => resolve(from, written));
          const pattern = patterns.find((candidate) => glob(candidate).length > 0) ?? resolve(base, written);
          for (const file of includedFiles(pattern, context)) addJobFile(JsonNode.parse(file, diagnostics), base);
        }
        addJobs(master.object('jobs'), base);
        daemon.warnOfOthers();
        master.warnOfOthers();
      };
    },
    readIncludes: () => readJobs(),
  };
}
