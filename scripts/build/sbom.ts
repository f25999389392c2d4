// `npm sbom` sees only what is installed beside a package, so the bill of materials is made from the bundles.
import { readFileSync, writeFileSync } from 'node:fs';
import { byText } from '../../lib/config/compare';
import manifest from '../../package.json';
import type { BundledPackage } from './bundled-packages';

type Identity = Pick<BundledPackage, 'name' | 'version' | 'license'>;

export const purlOf = ({ name, version }: Identity) =>
  `pkg:npm/${name.split('/').map(encodeURIComponent).join('/')}@${encodeURIComponent(version)}`;

export function component(identity: Identity, type: 'application' | 'library') {
  const { name, version, license } = identity;
  const licenses = license ? [license.includes(' ') ? { expression: license } : { license: { id: license } }] : [];
  return { type, 'bom-ref': purlOf(identity), name, version, licenses, purl: purlOf(identity) };
}

/** The hash of the tarball that the code came from, as the lockfile has it. */
const tarballHashes = ({ folder }: BundledPackage, lockfile: Lockfile) =>
  hashesOf(lockfile.packages[folder.replace(/^.*?(?=node_modules\/)/, '')]?.integrity);

export function hashesOf(integrity = '') {
  const [algorithm, hash = ''] = integrity.split('-');
  return algorithm === 'sha512' ? [{ alg: 'SHA-512', content: Buffer.from(hash, 'base64').toString('hex') }] : [];
}

export interface Lockfile {
  readonly packages: Readonly<Record<string, { integrity?: string } | undefined>>;
}

/** Has no time stamp or serial number, so that the same sources give the same file. */
export function writeSbom(packages: readonly BundledPackage[]): void {
  const lockfile = JSON.parse(readFileSync('package-lock.json', 'utf8')) as Lockfile;
  // npm may install one release of a package in several folders.
  const byPurl = new Map(packages.map((each) => [purlOf(each), each]));
  const releases = [...byPurl].sort(([a], [b]) => byText(a, b)).map(([, each]) => each);
  const dependency = (ref: string, folders: (string | undefined)[]) => {
    const imported = packages.filter(({ importers }) => folders.some((folder) => importers.has(folder))).map(purlOf);
    return { ref, dependsOn: [...new Set(imported)].filter((purl) => purl !== ref).sort() };
  };
  const foldersOf = (purl: string) => packages.filter((each) => purlOf(each) === purl).map(({ folder }) => folder);
  const sbom = {
    bomFormat: 'CycloneDX',
    specVersion: '1.6',
    version: 1,
    metadata: { component: component(manifest, 'application') },
    components: releases.map((each) => ({ ...component(each, 'library'), hashes: tarballHashes(each, lockfile) })),
    dependencies: [
      dependency(purlOf(manifest), [undefined]),
      ...releases.map(purlOf).map((purl) => dependency(purl, foldersOf(purl))),
    ],
  };
  writeFileSync('dist/sbom.cdx.json', `${JSON.stringify(sbom, null, 2)}\n`);
}
