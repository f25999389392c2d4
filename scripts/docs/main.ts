// Writes the generated pages and the diagram. With --check, writes nothing and fails if one of them is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { packagePath } from '../../lib/os/installation';
import { configReference } from './config-reference';
import { rpcReference } from './rpc-reference';
import { stateDiagram } from './state-diagram';

const PAGES: Record<string, (current: string) => string> = {
  'docs/architecture.md': (current) => current.replace(/```mermaid\nstateDiagram[^`]*```/, stateDiagram),
  'docs/config-reference.md': configReference,
  'docs/rpc-reference.md': rpcReference,
};

async function main(): Promise<void> {
  for (const [name, generate] of Object.entries(PAGES)) {
    const filepath = packagePath(name);
    const current = readFileSync(filepath, 'utf8');
    const page = await format(generate(current), { ...(await resolveConfig(filepath)), filepath });
    if (!process.argv.includes('--check')) writeFileSync(filepath, page);
    else if (current !== page) {
      console.error(`${name} is stale: run npm run docs`);
      process.exitCode = 1;
    }
  }
}

void main();
