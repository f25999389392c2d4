import { readFileSync } from 'node:fs';
import { readProcessTrees, residentBytes } from '../../../lib/os/process-tree';
import { killTree, run } from '../../support/daemon';
import { onCleanup } from '../../support/scratch';
import { until } from '../../support/until';

test('a tree has its root, descendants at any depth, and the orphans of its group', async () => {
  const script = `(sleep 600 & echo $!); sh -c 'sleep 600 & echo $$ $!; wait' & wait`;
  const [root, other] = [run('sh', ['-c', script], { detached: true }), run('sleep', ['600'])];
  const below = (await until(() => /^(\d+)\n(\d+) (\d+)\n/.exec(root.stdout))).slice(1).map(Number);
  onCleanup(() => killTree(below[0]));
  const trees = await readProcessTrees([root.pid, other.pid, 2 ** 30]);
  const pids = (pid) => trees.get(pid).map((stat) => stat.pid);
  expect(pids(root.pid)[0]).toBe(root.pid);
  expect(pids(root.pid).slice(1).sort()).toEqual(below.sort());
  expect(pids(other.pid)).toEqual([other.pid]);
  expect(trees.size).toBe(2);
});

test('resident memory is in bytes', async () => {
  const [own] = (await readProcessTrees([process.pid])).get(process.pid);
  const kilobytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
  expect(residentBytes([own]) / (kilobytes * 1024)).toBeCloseTo(1, 0);
});
