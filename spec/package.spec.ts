import { Spec, Validation } from '@cyclonedx/cyclonedx-library';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { devDependencies } from '../package.json';
import { ROOT } from './support/daemon';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const sbom = JSON.parse(read('dist/sbom.cdx.json'));
const executables = readdirSync(join(ROOT, 'bin'));
const mapFiles = ['dist/index.maps.json', ...executables.map((name) => `dist/${name}/lazy.js`)];
const sources = mapFiles.map(read).flatMap((text) => {
  const { maps } = JSON.parse(text.slice(text.lastIndexOf('{"buildId":"')));
  return Object.values(maps).flatMap((map) => map.sources);
});

describe('the bill of materials', () => {
  it('is valid CycloneDX', async () => {
    const validator = new Validation.JsonStrictValidator(Spec.Version.v1dot6);
    expect(await validator.validate(JSON.stringify(sbom))).toBeNull();
  });

  it('lists each package that has code in a bundle, at the version that was bundled', () => {
    const folders = new Set(sources.flatMap((source) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(source)?.[0] ?? []));
    const listed = sbom.components.map(({ name, version }) => `${name} ${version}`);
    expect(folders.size).toBeGreaterThan(40);
    for (const { name, version } of [...folders, 'node_modules/preact'].map((at) =>
      JSON.parse(read(`${at}/package.json`)),
    )) {
      expect(listed).toContain(`${name} ${version}`);
    }
    expect(listed.join()).not.toMatch(/\b(jest|esbuild|etcd3|zeromq) /);
  });

  it('gives each a licence and a hash, and leads to each from our own package', () => {
    for (const { licenses, hashes } of sbom.components) expect([licenses.length, hashes.length]).toEqual([1, 1]);
    const dependsOn = new Map(sbom.dependencies.map(({ ref, dependsOn }) => [ref, dependsOn]));
    const reached = new Set(dependsOn.get(sbom.metadata.component['bom-ref']));
    for (const ref of reached) for (const next of dependsOn.get(ref)) reached.add(next);
    expect([...reached].sort()).toEqual(sbom.components.map((each) => each['bom-ref']));
  });
});

test('source maps name files that exist, by paths that are the same on every machine', () => {
  expect(sources).toContain('lib/os/errors.ts');
  expect(sources.filter((source) => /^(\/|\.\.)/.test(source) || source.includes(ROOT))).toEqual([]);
  expect(sources.filter((source) => !existsSync(join(ROOT, source)))).toEqual([]);
});

test.each(executables)('%s has the id of its source maps', (name) => {
  const [, buildId] = /\{"buildId":"(\w+)"/.exec(read(`dist/${name}/lazy.js`));
  expect(read(`dist/${name}/main.js`).slice(-100)).toContain(`buildId = '${buildId}'`);
});

test('xmlrpc is pinned, since the client overrides its private methods', () => {
  expect(devDependencies.xmlrpc).toMatch(/^\d+\.\d+\.\d+$/);
});
