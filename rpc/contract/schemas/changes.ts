import * as z from 'zod';

export const KeyChange = z
  .strictObject({ key: z.string(), old: z.string(), new: z.string() })
  .describe('A key of the config. A value is empty if it is unset, and secrets are masked.');
export type KeyChange = z.infer<typeof KeyChange>;

export const PlanEntry = z.strictObject({
  name: z.string().describe('A process, or `group:*` for what changes in the group itself.'),
  group: z.string(),
  action: z
    .enum(['add', 'remove', 'restart', 'change', 'start'])
    .describe('`change` is in place. `start` is for an unchanged dependency that is down.'),
  note: z.string().describe('Such as `runs on its schedule`. May be empty.'),
  keys: z.array(KeyChange),
});
export type PlanEntry = z.infer<typeof PlanEntry>;

export const Plan = z.strictObject({
  digest: z.string().describe('Give it to `extended.apply` to have any other plan refused.'),
  processes: z.array(PlanEntry).describe('In the order of an apply.'),
  reload: z
    .array(
      z.strictObject({
        section: z.string(),
        ...KeyChange.shape,
        note: z.string().describe('Empty, unless a reload is not enough.'),
      }),
    )
    .describe('What an apply leaves pending, since it needs a reload.'),
  warnings: z.array(z.string()).describe('Of the config, such as an unknown key.'),
});
export type Plan = z.infer<typeof Plan>;

export const ChangeStep = z.strictObject({
  time: z.number().describe('Seconds since the epoch.'),
  name: z.string().describe('A process, or in an update a group.'),
  action: z.enum(['stop', 'start', 'finish', 'add', 'remove', 'update', 'change', 'skip']),
  status: z.int().describe('80 for success, or the code of a fault.'),
  description: z.string().describe('`OK`, or why it failed or was skipped.'),
  rollback: z.boolean(),
});
export type ChangeStep = z.infer<typeof ChangeStep>;

export const ChangeReport = z.strictObject({
  id: z.string().describe('As the caller gave it.'),
  kind: z.enum(['apply', 'update', 'start', 'stop', 'restart', 'rolling restart']),
  state: z.enum(['waiting', 'running', 'done', 'failed', 'rolled back', 'cancelled']),
  cause: z.string().describe('Why it failed or was cancelled. Otherwise empty.'),
  lines: z.array(z.string()).describe('The last that the failed program printed.'),
  notes: z.array(z.string()).describe('Such as that a job has run, which cannot be undone.'),
  steps: z.array(ChangeStep).describe('What has been done so far.'),
});
export type ChangeReport = z.infer<typeof ChangeReport>;
