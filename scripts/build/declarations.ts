import { execFileSync } from 'node:child_process';

export function buildDeclarations(): void {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/build/tsconfig.types.json'], {
    stdio: 'inherit',
  });
}
