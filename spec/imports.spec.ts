// The imports that are left once types are erased. ESLint checks their direction; this checks that none goes round.
import { buildSync } from 'esbuild';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';

const ROOT = join(__dirname, '..');

function importsWithin(folders) {
  const sources = folders.map((folder) => `${folder}/**/*.{ts,tsx}`);
  const { metafile } = buildSync({
    absWorkingDir: ROOT,
    entryPoints: globSync(sources, { cwd: ROOT, ignore: ['**/*.d.ts'] }),
    outdir: 'unwritten',
    format: 'esm',
    logLevel: 'error',
    metafile: true,
    write: false,
  });
  return Object.values(metafile.outputs).flatMap(({ entryPoint, imports }) =>
    imports
      .filter(({ path }) => path.startsWith('.'))
      .map(({ path, kind }) => ({
        from: entryPoint.replace(/\.tsx?$/, ''),
        to: join(dirname(entryPoint), path),
        lazy: kind === 'dynamic-import',
      })),
  );
}

function cyclesOf(edges) {
  const [cycles, done] = [[], new Set()];
  const visit = (node, trail) => {
    if (trail.includes(node)) cycles.push([...trail.slice(trail.indexOf(node)), node].join(' -> '));
    if (done.has(node)) return;
    done.add(node);
    for (const { from, to } of edges) if (from === node) visit(to, [...trail, node]);
  };
  for (const { from } of edges) visit(from, []);
  return [...new Set(cycles)];
}

describe('imports', () => {
  const imports = importsWithin(['cli', 'daemon', 'rpc', 'lib', 'web']);

  it('are found, whether lazy or not, unless they are of types alone', () => {
    expect(imports).toContainEqual({ from: 'daemon/service', to: 'lib/features/table', lazy: false });
    expect(imports).toContainEqual({ from: 'lib/features/table', to: 'lib/features/essential', lazy: true });
    expect(imports).toContainEqual({ from: 'web/cluster/lazy-view', to: 'web/cluster/view', lazy: true });
    expect(imports).not.toContainEqual({ from: 'lib/features/table', to: 'lib/config/settings', lazy: false });
  });

  it('would show a cycle', () => {
    expect(cyclesOf([...imports, { from: 'lib/features/table', to: 'daemon/service' }])).not.toEqual([]);
  });

  it('make no cycle of files', () => {
    expect(cyclesOf(imports)).toEqual([]);
  });

  it('make no cycle of folders', () => {
    const partOf = (file) =>
      file
        .split('/')
        .slice(0, file.startsWith('lib/features/') ? 3 : 2)
        .join('/');
    const edges = imports.map(({ from, to }) => ({ from: partOf(from), to: partOf(to) }));
    expect(cyclesOf(edges.filter(({ from, to }) => from !== to))).toEqual([]);
  });
});
