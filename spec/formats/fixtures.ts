import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { fixturesOf } from '../../scripts/compat/releases';

export { RELEASES } from '../../scripts/compat/releases';

export const fixturePath = (release, name) => join(fixturesOf(release), name);
export const fixture = (release, name) => readFileSync(fixturePath(release, name));

/** What a hand-over or state file holds, read without any of our code. A checksum depends on the order of members. */
export function contents(data) {
  const end = data.indexOf('\n') + 1;
  return { header: data.toString('latin1', 0, end).replace(/sha256 \w+/, ''), body: deserialize(data.subarray(end)) };
}

const pid = expect.any(Number);
const deadline = expect.any(Number);

/** By the name of the process, which is what the release called its phase: its state, and what the phase must keep. */
export const PHASES = {
  stopped: ['STOPPED', {}],
  preparing: ['STARTING', {}],
  probing: ['STARTING', { pid }],
  abandoning: ['STARTING', { pid, deadline, reason: expect.stringContaining('ready_check did not pass') }],
  starting: ['STARTING', { pid, deadline }],
  running: ['RUNNING', { pid }],
  backoff: ['BACKOFF', { deadline }],
  draining: ['STOPPING', { pid }],
  stopping: ['STOPPING', { pid, deadline }],
  lingering: ['STOPPING', { group: pid, deadline, status: { kind: 'signalled', signal: 15, coreDumped: false } }],
  exited: ['EXITED', {}],
  pausing: ['EXITED', { deadline }],
  fatal: ['FATAL', {}],
  unknown: ['UNKNOWN', { pid }],
};
