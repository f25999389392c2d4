import { constants } from 'node:fs';
import { resolve } from 'node:path';
import { inheritedVariable } from '../../os/environment';
import { accessSync } from '../../os/fs';
import { BadValue } from '../errors';
import { DAEMON_KEYS } from '../keys/daemon';
import type { KeyTable, ValueOf } from '../keys/key';
import { SectionReader, type ReadContext } from '../section-reader';
import type { DaemonSettings } from '../settings';
import { parseEnvironment } from '../syntax/environment';
import type { Section } from '../syntax/ini';
import { repr } from '../syntax/repr';

type Keys = typeof DAEMON_KEYS;

function isWritable(directory: string): boolean {
  try {
    accessSync(`${directory}/.`, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The one that Python's tempfile would choose. */
function temporaryDirectory(cwd: string): string {
  const named = ['TMPDIR', 'TEMP', 'TMP'].map(inheritedVariable);
  const candidates = [...named, '/tmp', '/var/tmp', '/usr/tmp'].flatMap((path) => (path ? resolve(cwd, path) : []));
  return candidates.find(isWritable) ?? cwd;
}

/** [supervisord], with the command line's flags in front of it. */
export class DaemonReader extends SectionReader<Keys> {
  readonly #flags = new Map<string, unknown>();

  constructor(section: Section, flags: ReadonlyMap<string, string>, context: ReadContext) {
    super(section, DAEMON_KEYS, context);
    for (const [name, value] of flags) {
      const key = (DAEMON_KEYS as KeyTable)[name];
      if (!key) throw new Error(`[supervisord] has no key ${name}`);
      try {
        this.#flags.set(name, key.convert(value, context.cwd));
      } catch (error) {
        if (!(error instanceof BadValue)) throw error;
        context.diagnostics.fail({
          message: `invalid value for --${name} ${repr(value)}: ${error.message}`,
          hint: key.help,
        });
      }
    }
  }

  override get<Name extends keyof Keys>(name: Name): ValueOf<Keys[Name]> {
    return this.#flags.has(name) ? (this.#flags.get(name) as ValueOf<Keys[Name]>) : super.get(name);
  }

  /** In Supervisor's order. It looks at the user only after every other section. */
  settings(): Omit<DaemonSettings, 'user'> {
    const settings = {
      minfds: this.get('minfds'),
      minprocs: this.get('minprocs'),
      directory: this.get('directory'),
      umask: this.get('umask'),
      logfile: this.get('logfile'),
      logfileMaxbytes: this.get('logfile_maxbytes'),
      logfileBackups: this.get('logfile_backups'),
      loglevel: this.get('loglevel'),
      pidfile: this.get('pidfile'),
      identifier: this.get('identifier'),
      nodaemon: this.get('nodaemon'),
      silent: this.get('silent'),
      childlogdir: this.get('childlogdir') ?? temporaryDirectory(this.context.cwd),
      nocleanup: this.get('nocleanup'),
      stripAnsi: this.get('strip_ansi'),
      environment: this.#environment(),
      multicallWrap: this.get('multicall_wrap'),
      logFormat: this.get('log_format'),
      logfileCompress: this.get('logfile_compress'),
      statedir: this.get('statedir'),
      adopt: this.get('adopt'),
      killOrphans: this.get('kill_orphans'),
      collectStats: this.get('collect_stats'),
      ...(this.get('parallel_stop') && { parallelStop: true }),
    };
    if (settings.adopt && settings.statedir === undefined) this.fail('adopt=true needs a statedir', 'adopt');
    if (settings.adopt && settings.killOrphans) {
      this.fail('Cannot set adopt=true and kill_orphans=true', 'kill_orphans', 'One keeps what the other kills.');
    }
    return settings;
  }

  /** Supervisor expands this value twice, so `%%%%` is one percent sign there. `%%`, which it refuses, is one too. */
  #environment(): ReadonlyMap<string, string> {
    let text = this.get('environment') ?? '';
    try {
      text = this.expand('environment', text);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
    }
    return this.attempt('environment', () => parseEnvironment(text)) ?? new Map<string, string>();
  }
}
