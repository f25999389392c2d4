// Adds what the packages ship beside the npm package, Node and the peers, to its SBOM and its licence texts.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import { notice } from '../build/licences';
import { component, hashesOf, purlOf, type Lockfile } from '../build/sbom';
import type { Peer } from './peers';
import { NODE_VERSION, type Target } from './targets';
import { write } from './tools';

interface Sbom {
  components: { 'bom-ref': string }[];
  dependencies: { ref: string; dependsOn: string[] }[];
}

function nodeComponent({ arch, nodeIntegrity }: Target) {
  return {
    ...component({ name: `node-linux-${arch}`, version: NODE_VERSION, license: 'MIT' }, 'application'),
    // Scanners know Node's advisories by this, and not by the npm package's name.
    cpe: `cpe:2.3:a:nodejs:node.js:${NODE_VERSION}:*:*:*:*:*:*:*`,
    hashes: hashesOf(nodeIntegrity),
  };
}

function extendSbom(file: string, target: Target, peers: readonly Peer[]): void {
  const sbom = JSON.parse(readFileSync(file, 'utf8')) as Sbom;
  const lockfile = JSON.parse(readFileSync('package-lock.json', 'utf8')) as Lockfile;
  const depend = (ref: string, others: string[]) => {
    const known = sbom.dependencies.find((each) => each.ref === ref);
    if (known) known.dependsOn = [...new Set([...known.dependsOn, ...others])].sort();
    else sbom.dependencies.push({ ref, dependsOn: others.sort() });
  };
  const add = (entry: Sbom['components'][number], dependsOn: Peer[]) => {
    if (!sbom.components.some((each) => each['bom-ref'] === entry['bom-ref'])) sbom.components.push(entry);
    depend(entry['bom-ref'], dependsOn.map(purlOf));
  };
  const node = nodeComponent(target);
  add(node, []);
  for (const peer of peers) {
    const entry = { ...component(peer, 'library'), hashes: hashesOf(lockfile.packages[peer.folder]?.integrity) };
    add(
      entry,
      peers.filter(({ folder }) => peer.to.includes(folder)),
    );
  }
  const direct = peers.filter(({ name }) => name in manifest.peerDependencies);
  depend(purlOf(manifest), [node.purl, ...direct.map(purlOf)]);
  write(file, `${JSON.stringify(sbom, null, 2)}\n`);
}

export function extendInventory(home: string, target: Target, peers: readonly Peer[]): void {
  extendSbom(join(home, 'dist/sbom.cdx.json'), target, peers);
  const node = notice({ folder: join(home, 'runtime'), name: 'Node.js', version: NODE_VERSION });
  const notices = ['../runtime and ../node_modules contain the following.', node, ...new Set(peers.map(notice))];
  appendFileSync(join(home, 'dist/THIRD-PARTY-LICENSES.txt'), `\n${notices.join('\n\n')}\n`);
}
