import { ConfigError } from '../../lib/config/errors';
import type { GroupSettings, ProcessSettings } from '../../lib/config/settings';
import type { Channel } from '../../lib/events/events';
import { errorMessage } from '../../lib/os/errors';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { Fault, fault } from '../faults';
import { method } from './method';
import { byText, GROUP_NAME, groupNamed } from './names';

export function explainConfigError(error: unknown): string {
  return error instanceof ConfigError ? error.describe() : errorMessage(error);
}

export function cannotReread(error: unknown): never {
  throw error instanceof Fault ? error : fault('CANT_REREAD', explainConfigError(error));
}

function outputInfo(supervisor: Supervisor, settings: ProcessSettings, channel: Channel) {
  const output = settings[channel];
  // An AUTO log has a name once its group is in use, and until the file is read again.
  const running = supervisor.group(settings.groupName)?.find(settings.name);
  const automatic = running?.settings === settings ? running.child[channel].logfile : undefined;
  return {
    [`${channel}_capture_maxbytes`]: output.captureMaxbytes,
    [`${channel}_events_enabled`]: output.eventsEnabled,
    [`${channel}_logfile`]: output.logfile.kind === 'file' ? output.logfile.path : (automatic ?? output.logfile.kind),
    [`${channel}_logfile_backups`]: output.backups,
    [`${channel}_logfile_maxbytes`]: output.maxbytes,
    [`${channel}_syslog`]: output.syslog,
  };
}

function configInfo(supervisor: Supervisor, group: GroupSettings, settings: ProcessSettings) {
  return {
    autostart: settings.autostart,
    directory: settings.directory ?? 'none',
    uid: settings.user?.uid ?? 'none',
    command: settings.command,
    exitcodes: settings.exitcodes,
    group: group.name,
    group_prio: group.priority,
    inuse: supervisor.group(group.name) !== undefined,
    killasgroup: settings.killasgroup,
    name: settings.name,
    process_prio: settings.priority,
    redirect_stderr: settings.redirectStderr,
    startretries: settings.startretries,
    startsecs: settings.startsecs,
    ...outputInfo(supervisor, settings, 'stdout'),
    stopsignal: settings.stopsignal,
    stopwaitsecs: settings.stopwaitsecs,
    ...outputInfo(supervisor, settings, 'stderr'),
    serverurl: settings.serverurl ?? 'none',
  };
}

export const CONFIGURATION_METHODS = [
  method({
    name: 'getAllConfigInfo',
    help: 'The main settings of every process in the config as last read, and whether its group is in use.',
    params: [],
    returns: 'array',
    changes: false,
    run: ({ supervisor }) =>
      supervisor.config.groups
        .flatMap((group) =>
          group.programs.flatMap(({ processes }) => processes.map((each) => configInfo(supervisor, group, each))),
        )
        .sort((a, b) => byText(a.name, b.name)),
  }),
  method({
    name: 'reloadConfig',
    help: 'Reads the config again without applying it. Gives [[added, changed, removed]], three lists of group names.',
    params: [],
    returns: 'array',
    changes: true,
    async run({ supervisor, daemon }) {
      await daemon.reread().catch(cannotReread);
      const { added, changed, removed } = supervisor.changes();
      return [[added, changed, removed]];
    },
  }),
  method({
    name: 'addProcessGroup',
    help: 'Puts a group from the config as last read into use, and starts what has autostart.',
    params: [GROUP_NAME],
    returns: 'boolean',
    changes: true,
    run({ supervisor }, name) {
      const settings = supervisor.config.groups.find((group) => group.name === name);
      if (!settings) throw fault('BAD_NAME', name);
      if (supervisor.group(name)) throw fault('ALREADY_ADDED', name);
      supervisor.addGroup(settings);
      return true;
    },
  }),
  method({
    name: 'removeProcessGroup',
    help: 'Takes a group out of use. Its processes must be stopped.',
    params: [GROUP_NAME],
    returns: 'boolean',
    changes: true,
    run({ supervisor }, name) {
      const group = groupNamed(supervisor, name);
      if (!group.processes.every((process) => process.isDown)) throw fault('STILL_RUNNING', name);
      supervisor.removeGroup(group);
      return true;
    },
  }),
];
