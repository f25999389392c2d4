// Asks the type checker which members of the settings the product's code reads.
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../support/daemon';

const SETTINGS = join(ROOT, 'lib/config/settings.ts');
const KEY_TABLES = join(ROOT, 'lib/config/keys/');
/** The section readers do not count: they fill in the settings. Nor does the code that spells them out again. */
const CONSUMER = /^(cli|daemon|rpc|lib(?!\/config\/(sections|spelling)\/))\//;

const fileOf = (declaration) => declaration.getSourceFile().fileName;
const alternatives = (type) => (type.isUnion() ? type.types : [type]);

/** The object and the member names of `a.b`, `a[b]` or `const { b } = a`. */
function readAt(node, checker) {
  if (ts.isPropertyAccessExpression(node)) return [node.expression, [node.name.text]];
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken) {
    return [node.parent, [(node.propertyName ?? node.name).text]];
  }
  if (!ts.isElementAccessExpression(node)) return undefined;
  const names = alternatives(checker.getTypeAtLocation(node.argumentExpression)).filter((type) =>
    type.isStringLiteral(),
  );
  return [node.expression, names.map(({ value }) => value)];
}

export function usedMembers() {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const consumers = fileNames.filter((file) => CONSUMER.test(file.slice(ROOT.length + 1)));
  const program = ts.createProgram(consumers, options);
  const checker = program.getTypeChecker();
  const membersOf = (types, name) => types.flatMap(alternatives).flatMap((type) => type.getProperty(name) ?? []);
  const declarationsOf = (type, name) => membersOf([type], name).flatMap(({ declarations = [] }) => declarations);

  const read = new Set();
  const spreads = [];
  function visit(node) {
    const [object, names = []] = readAt(node, checker) ?? [];
    for (const name of names) {
      for (const declaration of declarationsOf(checker.getTypeAtLocation(object), name)) read.add(declaration);
    }
    if (ts.isSpreadAssignment(node)) spreads.push(node);
    ts.forEachChild(node, visit);
  }
  for (const file of consumers) visit(program.getSourceFile(file));
  // `f({ ...a })` reads the members of `a` that are read from the type of that parameter.
  for (const { expression, parent } of spreads) {
    for (const { name, declarations = [] } of checker.getContextualType(parent)?.getProperties() ?? []) {
      if (!declarations.some((each) => read.has(each))) continue;
      for (const declaration of declarationsOf(checker.getTypeAtLocation(expression), name)) read.add(declaration);
    }
  }

  /** Follows a path of member names down from `types`, for as long as it stays within the settings' own types. */
  function isRead(types, [name, ...rest]) {
    const plain = types
      .flatMap(alternatives)
      .flatMap((type) => (checker.isArrayType(type) ? checker.getTypeArguments(type) : type));
    const own = plain
      .flatMap(alternatives)
      .filter((type) => type.symbol?.declarations?.some((each) => fileOf(each) === SETTINGS));
    if (name === undefined || own.length === 0) return true;
    const members = membersOf(own, name).filter(({ declarations }) => declarations.some((each) => read.has(each)));
    return (
      members.length > 0 &&
      isRead(
        members.map((member) => checker.getTypeOfSymbol(member)),
        rest,
      )
    );
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(SETTINGS)));
  return {
    /** Such as `['Config', 'daemon', 'minfds']`. A member that its type does not declare is never read. */
    readsSetting: ([type, ...path]) =>
      isRead([checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === type))], path),
    /** For a table whose keys become the members of an object, as the cluster's do. */
    readsOption: (key) =>
      [...read].some(
        (each) =>
          fileOf(each).startsWith(KEY_TABLES) &&
          each.name?.text === key &&
          ts.isObjectLiteralExpression(each.initializer ?? each),
      ),
  };
}
