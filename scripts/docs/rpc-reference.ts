import { CLUSTER_FAULT_CODES, FAULT_CODES } from '../../rpc/faults';
import type { Method } from '../../rpc/methods/method';
import { EXTENDED_METHODS, SUPERVISOR_METHODS, SYSTEM_METHODS } from '../../rpc/methods/namespaces';
import { EXTENDED_CLUSTER_METHODS } from '../../rpc/supvisors/extended';
import { SUPVISORS_METHODS } from '../../rpc/supvisors/interface';

const INTRODUCTION = `# RPC reference

Generated from the method tables by \`npm run docs\`.

Calls are XML-RPC, POSTed to \`/RPC2\` of any server section, or JSON as in [http-api.md](http-api.md). \`supervisor.*\` and
\`extended.*\` need the usual \`[rpcinterface:supervisor]\` section, and \`supvisors.*\` that of [cluster.md](cluster.md).
Methods marked _read-only_ are open to
\`readonly_username\`. Once a shutdown or reload has begun, most methods answer \`SHUTDOWN_STATE\`.

\`\`\`python
from xmlrpc.client import ServerProxy
server = ServerProxy("http://user:secret@127.0.0.1:9001/RPC2")
print(server.supervisor.getProcessInfo("web")["statename"])
\`\`\``;

function describe(namespace: string, { name, aliases = [], help, params = [], returns, changes }: Method): string {
  const written = params.map((each) =>
    each.fallback === undefined ? each.name : `${each.name}=${JSON.stringify(each.fallback)}`,
  );
  const notes = [
    `Returns ${returns}.`,
    ...aliases.map((alias) => `Also named \`${alias}\`.`),
    changes ? '' : '_Read-only._',
  ];
  return [
    `### ${namespace}.${name}(${written.join(', ')})`,
    [help, ...notes].join(' ').trim(),
    params.map((each) => `- \`${each.name}\` (${each.type}): ${each.help}`).join('\n'),
  ].join('\n\n');
}

export function rpcReference(): string {
  const namespaces = {
    supervisor: SUPERVISOR_METHODS,
    system: SYSTEM_METHODS,
    extended: [...EXTENDED_METHODS, ...EXTENDED_CLUSTER_METHODS],
    supvisors: SUPVISORS_METHODS,
  };
  const sections = Object.entries(namespaces).flatMap(([namespace, methods]) => [
    `## ${namespace}`,
    ...methods.map((method) => describe(namespace, method)),
  ]);
  const faults = Object.entries({ ...FAULT_CODES, ...CLUSTER_FAULT_CODES }).map(
    ([name, code]) => `| ${code} | \`${name}\` |`,
  );
  const faultNote = 'The fault string is the name, followed by a colon and a detail where there is one.';
  return [INTRODUCTION, ...sections, '## Faults', faultNote, ['| Code | Name |', '|--|--|', ...faults].join('\n')].join(
    '\n\n',
  );
}
