// Records the fixtures of a release from its real daemons: npx tsx scripts/compat/record.ts COMMIT
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { errorDetail } from '../../lib/os/errors';
import { packagePath } from '../../lib/os/installation';
import { isRoot } from '../../spec/support/daemon';
import { runCleanups } from '../../spec/support/scratch';
import { recordFencedCluster, recordUnfencedCluster } from './record-cluster';
import { recordAdoptingDaemon, recordPlainDaemon, recordShutdown } from './record-daemon';
import { buildRelease, fixturesOf } from './releases';

const RECORDINGS = [
  recordPlainDaemon,
  recordAdoptingDaemon,
  recordShutdown,
  recordUnfencedCluster,
  recordFencedCluster,
];

function checkAnonymous(name: string, content: Buffer): void {
  const text = content.toString('latin1');
  const path = [packagePath(), homedir(), dirname(process.execPath)].find((each) => text.includes(each));
  // As a whole word, since a short name turns up by chance in the random names of logs and folders.
  const found = path ?? new RegExp(`\\b${hostname().replaceAll('.', '\\.')}\\b`).exec(text)?.[0];
  if (found !== undefined) throw new Error(`${name} would give away ${found}`);
}

async function main(commit: string | undefined): Promise<void> {
  if (commit === undefined) throw new Error('Usage: tsx scripts/compat/record.ts COMMIT');
  if (!isRoot)
    throw new Error('Only root can run a program that its daemon may not signal, which is the phase unknown.');
  const root = buildRelease(commit);
  for (const name of Object.keys(process.env)) if (name !== 'PATH') Reflect.deleteProperty(process.env, name);

  const fixtures = new Map<string, Buffer>();
  for (const record of RECORDINGS) {
    await record(root, (name, content) => fixtures.set(name, Buffer.from(content))).finally(runCleanups);
  }
  for (const [name, content] of fixtures) checkAnonymous(name, content);
  rmSync(fixturesOf(commit), { recursive: true, force: true });
  for (const [name, content] of fixtures) {
    const path = join(fixturesOf(commit), name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

main(process.argv[2]).catch((error: unknown) => {
  console.error(errorDetail(error));
  process.exitCode = 1;
});
