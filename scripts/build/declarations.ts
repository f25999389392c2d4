// One file, with only the declarations that the exports of index.ts lead to.
import { generateDtsBundle } from 'dts-bundle-generator';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import ts from 'typescript';

const CONFIG = 'scripts/build/tsconfig.types.json';
/** The `outDir` of that config. */
const EMITTED = 'build/types';

/** Users have no package but Node's types, and would silently get `any` for the types of another. */
function refuseOtherPackages(declarations: string): void {
  const { importedFiles, typeReferenceDirectives } = ts.preProcessFile(declarations);
  const needed = [...importedFiles, ...typeReferenceDirectives].map(({ fileName }) => fileName);
  const missing = new Set(needed.filter((name) => name !== 'node' && !isBuiltin(name)));
  if (missing.size > 0) throw new Error(`The types that index.ts exports need ${[...missing].join(', ')}`);
}

export function buildDeclarations(): void {
  try {
    // tsc goes first because it can skip the type check, which would take most of the time.
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', CONFIG], { stdio: 'inherit' });
    const entry = { filePath: `${EMITTED}/index.d.ts`, output: { noBanner: true, exportReferencedTypes: false } };
    const declarations = generateDtsBundle([entry], { preferredConfigPath: CONFIG }).join('');
    refuseOtherPackages(declarations);
    mkdirSync('dist/types');
    writeFileSync('dist/types/index.d.ts', declarations);
  } finally {
    rmSync(EMITTED, { recursive: true, force: true });
  }
}
