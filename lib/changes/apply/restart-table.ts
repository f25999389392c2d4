import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings, ProcessSettings } from '../../config/settings';

export type SettingName = keyof ProcessSettings;

/**
 * What a new value needs to take effect. `a start` decides whether starts succeed, and so is nothing to a process that
 * is RUNNING. `a spawn` is read each time that the program is run. `a new process` is fixed with its logs and sockets.
 */
type Need = 'nothing' | 'a start' | 'a spawn' | 'a new process';

/** A new setting does not compile until it is listed. */
const NEEDS: Record<SettingName, Need> = {
  name: 'a new process',
  groupName: 'a new process',
  programName: 'a new process',
  processNum: 'a new process',
  redirectStderr: 'a new process',
  stdout: 'a new process',
  stderr: 'a new process',
  logPrefix: 'a new process',
  logTimestamps: 'a new process',
  logfileCompress: 'a new process',
  listen: 'a new process',
  notify: 'a new process',

  command: 'a spawn',
  user: 'a spawn',
  directory: 'a spawn',
  umask: 'a spawn',
  environment: 'a spawn',
  serverurl: 'a spawn',
  limits: 'a spawn',
  envFiles: 'a spawn',
  loginEnv: 'a spawn',
  stdinFile: 'a spawn',

  startsecs: 'a start',
  startretries: 'a start',
  exitcodes: 'a start',
  dependsOn: 'a start',
  oneshot: 'a start',
  ready: 'a start',
  preStartHook: 'a start',

  priority: 'nothing',
  autostart: 'nothing',
  autorestart: 'nothing',
  stopsignal: 'nothing',
  stopwaitsecs: 'nothing',
  stopasgroup: 'nothing',
  killasgroup: 'nothing',
  cron: 'nothing',
  liveness: 'nothing',
  maxMemory: 'nothing',
  restartPause: 'nothing',
  essential: 'nothing',
  preStopHook: 'nothing',
  postStopHook: 'nothing',
  autoreload: 'nothing',
};

const SETTING_NAMES = Object.keys(NEEDS) as SettingName[];

export function differingSettings(a: ProcessSettings, b: ProcessSettings): SettingName[] {
  return SETTING_NAMES.filter((name) => !isDeepStrictEqual(a[name], b[name]));
}

export function needsOf(differing: readonly SettingName[]): Set<Need> {
  return new Set(differing.map((name) => NEEDS[name]));
}

/** Otherwise the group itself is made anew, since its pool of listeners or its socket is. */
export function isSameKindOfGroup(a: GroupSettings, b: GroupSettings): boolean {
  const ignored = { priority: 0, programs: [] };
  return isDeepStrictEqual({ ...a, ...ignored }, { ...b, ...ignored });
}
