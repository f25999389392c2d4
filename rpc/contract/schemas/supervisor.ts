// Supervisor's own structs. Never add a member to one: real clients crash on it.
import * as z from 'zod';
import { PROCESS_STATES } from '../constants';

export const DaemonState = z.strictObject({
  statecode: z.int(),
  statename: z.enum(['FATAL', 'RUNNING', 'RESTARTING', 'SHUTDOWN']),
});
export type DaemonState = z.infer<typeof DaemonState>;

export const ProcessInfo = z
  .strictObject({
    name: z.string(),
    group: z.string(),
    start: z.int().describe('When it last started.'),
    stop: z.int().describe('When it last ended.'),
    now: z.int(),
    state: z.int().describe('The code of `statename`.'),
    statename: z.enum(PROCESS_STATES),
    spawnerr: z.string().describe('Why it could not be started, or empty.'),
    exitstatus: z.int().describe('-1 after death by a signal.'),
    logfile: z.string().describe('The same as `stdout_logfile`.'),
    stdout_logfile: z.string().describe('Empty if there is none.'),
    stderr_logfile: z.string().describe('Empty if there is none.'),
    pid: z.int().describe('0 while there is no process.'),
    description: z.string().describe('What `supervisorctl status` shows after the state.'),
  })
  .describe('Times are seconds since the epoch, or 0 for never.');
export type ProcessInfo = z.infer<typeof ProcessInfo>;

export const ProcessResult = z
  .strictObject({
    name: z.string(),
    group: z.string(),
    status: z.int().describe('A fault code: 80, SUCCESS, if all went well.'),
    description: z.string().describe('`OK`, or the fault string.'),
  })
  .describe("One process's part in a call on many.");
export type ProcessResult = z.infer<typeof ProcessResult>;

export const ConfigInfo = z
  .strictObject({
    autostart: z.boolean(),
    directory: z.string(),
    uid: z.union([z.int(), z.literal('none')]),
    command: z.string(),
    exitcodes: z.array(z.int()),
    group: z.string(),
    group_prio: z.int(),
    inuse: z.boolean().describe('Its group has been added.'),
    killasgroup: z.boolean(),
    name: z.string(),
    process_prio: z.int(),
    redirect_stderr: z.boolean(),
    startretries: z.int(),
    startsecs: z.int(),
    stdout_capture_maxbytes: z.int(),
    stdout_events_enabled: z.boolean(),
    stdout_logfile: z.string(),
    stdout_logfile_backups: z.int(),
    stdout_logfile_maxbytes: z.int(),
    stdout_syslog: z.boolean(),
    stopsignal: z.int(),
    stopwaitsecs: z.int(),
    stderr_capture_maxbytes: z.int(),
    stderr_events_enabled: z.boolean(),
    stderr_logfile: z.string(),
    stderr_logfile_backups: z.int(),
    stderr_logfile_maxbytes: z.int(),
    stderr_syslog: z.boolean(),
    serverurl: z.string(),
  })
  .describe('Unset and automatic values arrive as the strings `none` and `auto`.');
export type ConfigInfo = z.infer<typeof ConfigInfo>;
