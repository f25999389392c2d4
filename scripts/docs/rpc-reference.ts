import type { Declarations, MethodDeclaration } from '../../rpc/contract/declaration';
import { CLUSTER_FAULT_CODES, FAULT_CODES } from '../../rpc/contract/faults';
import { NAMESPACES } from '../../rpc/contract/namespaces/all';
import { STRUCT_PATH, toJsonSchemas, type JsonSchema } from '../../rpc/contract/schemas/json-schema';

const INTRODUCTION = `# RPC reference

Generated from \`rpc/contract\` by \`npm run docs\`.

Calls are XML-RPC, POSTed to \`/RPC2\` of any server section, or JSON as in [http-api.md](http-api.md). \`supervisor.*\` and
\`extended.*\` need the usual \`[rpcinterface:supervisor]\` section, and \`supvisors.*\` that of [cluster.md](cluster.md).
Methods marked _read-only_ are open to
\`readonly_username\`. Once a shutdown or reload has begun, most methods answer \`SHUTDOWN_STATE\`. A result in
parentheses is an array with just those items.

\`\`\`python
from xmlrpc.client import ServerProxy
server = ServerProxy("http://user:secret@127.0.0.1:9001/RPC2")
print(server.supervisor.getProcessInfo("web")["statename"])
\`\`\``;

const XML_RPC_TYPES: Partial<Record<string, string>> = { integer: 'int', number: 'double', object: 'struct' };

function typeOf(schema: JsonSchema): string {
  const { $ref, allOf, anyOf, enum: values, type = 'any value', items, maxItems } = schema;
  if ($ref) {
    const name = $ref.slice(STRUCT_PATH.length);
    return `[${name}](#${name.toLowerCase()})`;
  }
  const alternatives = anyOf ?? allOf;
  if (alternatives) return alternatives.map(typeOf).join(' or ');
  if (values) return values.map((value) => `\`${String(value)}\``).join(', ');
  if (type === 'array') {
    const item = items as JsonSchema;
    // OpenAPI 3.0 has no tuples, and writes one as an array of a fixed length whose items are alternatives.
    return maxItems === undefined ? `array of ${typeOf(item)}` : `(${(item.anyOf ?? [item]).map(typeOf).join(', ')})`;
  }
  return XML_RPC_TYPES[String(type)] ?? String(type);
}

/** The members of a struct that has no name of its own follow its row, as `outer.inner`. */
function memberRows({ properties = {}, required = [] }: JsonSchema, prefix = ''): string[] {
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([name, member]) => [
    `| \`${prefix}${name}\` | ${typeOf(member)}${required.includes(name) ? '' : ', optional'} | ${member.description ?? ''} |`,
    ...memberRows(member, `${prefix}${name}.`),
    ...memberRows((member.items ?? {}) as JsonSchema, `${prefix}${name}[].`),
  ]);
}

function describeStruct([name, schema]: [string, JsonSchema]): string {
  const table = ['| Member | Type | Meaning |', '|--|--|--|', ...memberRows(schema)];
  return [`### ${name}`, schema.description ?? '', table.join('\n')].join('\n\n');
}

function describeMethod(
  name: string,
  { aliases = [], help, params, changes }: MethodDeclaration,
  result: JsonSchema,
): string {
  const written = params.map((each) =>
    each.fallback === undefined ? each.name : `${each.name}=${JSON.stringify(each.fallback)}`,
  );
  const notes = [
    `Returns ${typeOf(result)}.`,
    ...aliases.map((alias) => `Also named \`${alias}\`.`),
    changes ? '' : '_Read-only._',
  ];
  return [
    `### ${name}(${written.join(', ')})`,
    [help, ...notes].join(' ').trim(),
    params.map((each) => `- \`${each.name}\` (${each.type}): ${each.help}`).join('\n'),
  ].join('\n\n');
}

export function rpcReference(): string {
  const sections = Object.entries<Declarations>(NAMESPACES).flatMap(([namespace, declarations]) => {
    const methods = Object.entries(declarations);
    const { results } = toJsonSchemas(methods.map(([name, { returns }]) => [name, returns]));
    return [
      `## ${namespace}`,
      ...methods.map(([name, method]) => describeMethod(`${namespace}.${name}`, method, results[name] ?? {})),
    ];
  });
  const structs = Object.entries(toJsonSchemas([]).structs).map(describeStruct).sort();
  const faults = Object.entries({ ...FAULT_CODES, ...CLUSTER_FAULT_CODES }).map(
    ([name, code]) => `| ${code} | \`${name}\` |`,
  );
  const faultNote = 'The fault string is the name, followed by a colon and a detail where there is one.';
  const faultTable = ['| Code | Name |', '|--|--|', ...faults].join('\n');
  return [INTRODUCTION, ...sections, '## Structs', ...structs, '## Faults', faultNote, faultTable].join('\n\n');
}
