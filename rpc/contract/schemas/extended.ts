import * as z from 'zod';
import { PROCESS_STATES } from '../constants';
import { ProcessInfo } from './supervisor';

export const LogTail = z.strictObject({
  text: z.string(),
  offset: z.int().describe('Where the next read should start, in bytes of the file.'),
  overflow: z.boolean().describe('More had been written than was asked for, and the older part was skipped.'),
});
export type LogTail = z.infer<typeof LogTail>;

export const SessionInfo = z.strictObject({
  identifier: z.string(),
  hostname: z.string(),
  version: z.string().describe('Of supervisord-ts.'),
  pid: z.int(),
  readonly: z.boolean().describe('The caller may use only methods that change nothing.'),
  clustered: z.boolean().describe('The config has `[rpcinterface:supvisors]`.'),
});
export type SessionInfo = z.infer<typeof SessionInfo>;

export const ProcessDetails = z
  .strictObject({
    ...ProcessInfo.shape,
    program: z.string().describe('The section that it comes from, which is what `extended.scale` takes.'),
    restarts: z.int().describe('Every spawn but the first, whatever the cause.'),
    last_exit: z.string().describe('Such as `exit status 1`. Empty if it has never ended.'),
    stoppable: z.boolean().describe('Started, or EXITED with a restart due.'),
    healthy: z.boolean().describe('RUNNING, and not failing its liveness check.'),
  })
  .describe('ProcessInfo, and five more members.');
export type ProcessDetails = z.infer<typeof ProcessDetails>;

export const MaskedSettings = z
  .looseObject({
    name: z.string(),
    groupName: z.string(),
    programName: z.string(),
    processNum: z.int(),
    command: z.string(),
    environment: z.record(z.string(), z.string()),
  })
  .describe('Has a further member for every other setting, in camel case, which is null if the setting is unset.');
export type MaskedSettings = z.infer<typeof MaskedSettings>;

export const JournalEntry = z.strictObject({
  time: z.number().describe('Seconds since the epoch.'),
  name: z.string(),
  group: z.string(),
  from_state: z.enum(PROCESS_STATES),
  state: z.enum(PROCESS_STATES),
  detail: z.string().describe('The pid, how it ended or why it failed. May be empty.'),
});

export const ScaleResult = z
  .strictObject({ added: z.array(z.string()), removed: z.array(z.string()) })
  .describe('Names of processes.');

export const UpgradeStatus = z.strictObject({
  count: z.int().describe('How many upgrades this daemon has been through.'),
  failure: z.string().describe('Why the last attempt failed, or empty.'),
});
