import { isDeepStrictEqual } from 'node:util';
import type { GroupSettings, ProcessSettings } from '../../config/settings';

export type SettingName = keyof ProcessSettings;

/** Whether a process has to be spawned again for a new value. A new setting does not compile until it is listed. */
const NEEDS_RESTART: Record<SettingName, boolean> = {
  name: true,
  groupName: true,
  programName: true,
  processNum: true,
  command: true,
  user: true,
  directory: true,
  umask: true,
  environment: true,
  serverurl: true,
  limits: true,
  envFiles: true,
  loginEnv: true,
  stdinFile: true,
  redirectStderr: true,
  stdout: true,
  stderr: true,
  logPrefix: true,
  logTimestamps: true,
  logfileCompress: true,
  listen: true,
  notify: true,

  priority: false,
  autostart: false,
  autorestart: false,
  startsecs: false,
  startretries: false,
  exitcodes: false,
  stopsignal: false,
  stopwaitsecs: false,
  stopasgroup: false,
  killasgroup: false,
  dependsOn: false,
  oneshot: false,
  cron: false,
  ready: false,
  liveness: false,
  maxMemory: false,
  restartPause: false,
  essential: false,
  preStartHook: false,
  preStopHook: false,
  postStopHook: false,
  autoreload: false,
};

const SETTING_NAMES = Object.keys(NEEDS_RESTART) as SettingName[];

export function differingSettings(a: ProcessSettings, b: ProcessSettings): SettingName[] {
  return SETTING_NAMES.filter((name) => !isDeepStrictEqual(a[name], b[name]));
}

export function needsRestart(differing: readonly SettingName[]): boolean {
  return differing.some((name) => NEEDS_RESTART[name]);
}

/** Otherwise the group itself is made anew, since its pool of listeners or its socket is. */
export function isSameKindOfGroup(a: GroupSettings, b: GroupSettings): boolean {
  const ignored = { priority: 0, programs: [] };
  return isDeepStrictEqual({ ...a, ...ignored }, { ...b, ...ignored });
}
