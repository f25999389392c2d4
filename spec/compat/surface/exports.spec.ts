import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { RELEASES } from '../../../scripts/compat/releases';
import { expectNothingGone } from './facts';

const entryOf = (root) => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports['.'];

function values(root) {
  const library = createRequire(__filename)(join(root, entryOf(root).default));
  return Object.entries(library).flatMap(([name, value]) => [
    `${name}: ${typeof value}`,
    ...(typeof value === 'object' ? Object.entries(value).map(([key, member]) => `${name}.${key} = ${member}`) : []),
  ]);
}

function isPublic({ name, valueDeclaration }) {
  const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  return !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier) && !/^(#|__)/.test(name);
}

/** Each exported name, with the public members or the alternatives of the type that it stands for. */
function types(root) {
  const entry = join(root, entryOf(root).types);
  const program = ts.createProgram([entry], {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    typeRoots: [join(root, 'node_modules/@types')],
    types: ['node'],
  });
  const checker = program.getTypeChecker();
  const contents = (type) => {
    if (type.isUnion()) return type.types.flatMap(contents);
    if (type.isLiteral()) return [JSON.stringify(type.value)];
    const isStruct = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !checker.isArrayLikeType(type);
    return isStruct ? type.getProperties().flatMap((member) => (isPublic(member) ? member.name : [])) : [];
  };
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    // An export whose own declaration file is not shipped resolves to nothing.
    if (!symbol.declarations?.length) return [];
    const members = symbol.flags & ts.SymbolFlags.Type ? contents(checker.getDeclaredTypeOfSymbol(symbol)) : [];
    return [exported.name, ...members.map((member) => `${exported.name} has ${member}`)];
  });
}

describe.each(RELEASES)('of %s', (release) => {
  it('no exported value is gone', () =>
    expectNothingGone(release, values, ['embed: function', 'FAULT_CODES.BAD_NAME = 10']));

  it('no exported type, or member of one, is gone', () =>
    expectNothingGone(release, types, ['listen', 'SupervisorClient has multicall', 'StateName has "FATAL"']));
});
