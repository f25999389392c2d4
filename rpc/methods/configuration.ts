import { changesOf } from '../../lib/changes/changes';
import { ChangeRefused } from '../../lib/changes/errors';
import { Scope } from '../../lib/changes/scope';
import { byText } from '../../lib/config/compare';
import { ConfigError } from '../../lib/config/errors';
import type { GroupSettings, ProcessSettings } from '../../lib/config/settings';
import type { Channel } from '../../lib/events/events';
import { errorMessage } from '../../lib/os/errors';
import type { Supervisor } from '../../lib/supervisor/supervisor';
import { Fault, fault } from '../contract/faults';
import type { SUPERVISOR } from '../contract/namespaces/supervisor';
import type { ConfigInfo } from '../contract/schemas/supervisor';
import type { SomeHandlers } from './handlers';
import { groupNamed } from './names';

export function explainConfigError(error: unknown): string {
  return error instanceof ConfigError ? error.describe() : errorMessage(error);
}

export function cannotReread(error: unknown): never {
  throw error instanceof Fault || error instanceof ChangeRefused
    ? error
    : fault('CANT_REREAD', explainConfigError(error));
}

function logfileOf(supervisor: Supervisor, settings: ProcessSettings, channel: Channel): string {
  const { logfile } = settings[channel];
  if (logfile.kind === 'file') return logfile.path;
  // An AUTO log has a name once its group is in use, and until the file is read again.
  const running = supervisor.group(settings.groupName)?.find(settings.name);
  return (running?.settings === settings ? running.child[channel].logfile : undefined) ?? logfile.kind;
}

function configInfo(supervisor: Supervisor, group: GroupSettings, settings: ProcessSettings): ConfigInfo {
  const { stdout, stderr } = settings;
  return {
    autostart: settings.autostart,
    directory: settings.directory ?? 'none',
    uid: settings.user?.uid ?? 'none',
    command: settings.command,
    exitcodes: [...settings.exitcodes],
    group: group.name,
    group_prio: group.priority,
    inuse: supervisor.group(group.name) !== undefined,
    killasgroup: settings.killasgroup,
    name: settings.name,
    process_prio: settings.priority,
    redirect_stderr: settings.redirectStderr,
    startretries: settings.startretries,
    startsecs: settings.startsecs,
    stdout_capture_maxbytes: stdout.captureMaxbytes,
    stdout_events_enabled: stdout.eventsEnabled,
    stdout_logfile: logfileOf(supervisor, settings, 'stdout'),
    stdout_logfile_backups: stdout.backups,
    stdout_logfile_maxbytes: stdout.maxbytes,
    stdout_syslog: stdout.syslog,
    stopsignal: settings.stopsignal,
    stopwaitsecs: settings.stopwaitsecs,
    stderr_capture_maxbytes: stderr.captureMaxbytes,
    stderr_events_enabled: stderr.eventsEnabled,
    stderr_logfile: logfileOf(supervisor, settings, 'stderr'),
    stderr_logfile_backups: stderr.backups,
    stderr_logfile_maxbytes: stderr.maxbytes,
    stderr_syslog: stderr.syslog,
    serverurl: settings.serverurl ?? 'none',
  };
}

export const CONFIGURATION_HANDLERS = {
  getAllConfigInfo: ({ supervisor }) =>
    supervisor.config.groups
      .flatMap((group) =>
        group.programs.flatMap(({ processes }) => processes.map((each) => configInfo(supervisor, group, each))),
      )
      .sort((a, b) => byText(a.name, b.name)),
  async reloadConfig({ supervisor, daemon }) {
    await daemon.reread().catch(cannotReread);
    const { added, changed, removed } = supervisor.diff();
    return [[added, changed, removed]];
  },
  addProcessGroup({ supervisor }, name) {
    const changes = changesOf(supervisor);
    return changes.command('add', new Scope().add(name), (change) => {
      const settings = supervisor.config.groups.find((group) => group.name === name);
      if (!settings) throw fault('BAD_NAME', name);
      if (supervisor.group(name)) throw fault('ALREADY_ADDED', name);
      const { processes } = supervisor.addGroup(settings);
      changes.separateCalls.noteAdded(name, processes, changes.graph);
      changes.autostart(processes, change);
      return true as const;
    });
  },
  removeProcessGroup({ supervisor }, name) {
    const changes = changesOf(supervisor);
    return changes.command('remove', new Scope().add(name), () => {
      const group = groupNamed(supervisor, name);
      if (!group.processes.every((process) => process.isDown)) throw fault('STILL_RUNNING', name);
      supervisor.removeGroup(group);
      changes.separateCalls.noteCall();
      return true as const;
    });
  },
} satisfies SomeHandlers<typeof SUPERVISOR>;
