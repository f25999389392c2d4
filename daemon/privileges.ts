import type { DaemonSettings, LogLevel } from '../lib/config/settings';
import { becomeUser, currentUid } from '../lib/os/accounts';
import { getLimit, setLimit, UNLIMITED, type Limit, type Limits } from '../lib/os/limits';

export interface StartupMessage {
  readonly level: LogLevel;
  readonly message: string;
}

const MINIMUMS = [
  { resource: 'nofile', key: 'minfds', counted: 'file descriptors' },
  { resource: 'nproc', key: 'minprocs', counted: 'available processes' },
] as const;

const atLeast = (value: number, minimum: number) => (value === UNLIMITED ? value : Math.max(value, minimum));

/** Applies minfds and minprocs. Returns the descriptor limit for programs: Supervisor's, not the one Node raised. */
export function raiseLimits(
  settings: DaemonSettings,
  startedWithDescriptors: number | undefined,
  notices: StartupMessage[],
): Limits {
  let nofile: Limit | undefined;
  for (const { resource, key, counted } of MINIMUMS) {
    const minimum = settings[key];
    const { soft, hard } = getLimit(resource);
    const raised = { soft: atLeast(soft, minimum), hard: atLeast(hard, minimum) };
    try {
      if (raised.soft !== soft) setLimit(resource, raised);
    } catch {
      const needed = `The minimum number of ${counted} required to run this process is ${minimum}`;
      throw new Error(`${needed}, as ${key} says, but the hard limit is ${hard}. Raise that limit, or lower ${key}.`);
    }
    const inherited = resource === 'nofile' ? (startedWithDescriptors ?? soft) : soft;
    if (resource === 'nofile') nofile = { soft: atLeast(inherited, minimum), hard: raised.hard };
    if (atLeast(inherited, minimum) === inherited) continue;
    notices.push({ level: 'info', message: `Increased RLIMIT_${resource.toUpperCase()} limit to ${minimum}` });
  }
  return { nofile };
}

const RUNNING_AS_ROOT =
  'Supervisor is running as root.  Privileges were not dropped because no user is specified in the config file.  ' +
  'If you intend to run as root, you can set user=root in the config file to avoid this message.';

export function checkUser({ user }: DaemonSettings): void {
  if (user && user.uid !== currentUid() && currentUid() !== 0) throw new Error("Can't drop privilege as nonroot user");
}

export function dropPrivileges(settings: DaemonSettings): StartupMessage[] {
  const { user } = settings;
  if (!user) return currentUid() === 0 ? [{ level: 'critical', message: RUNNING_AS_ROOT }] : [];
  checkUser(settings);
  if (user.uid !== currentUid()) becomeUser(user);
  return [{ level: 'info', message: `Set uid to user ${user.uid} succeeded` }];
}
