// The OpenAPI document. This is the one part of the daemon that loads the schema library, so import it lazily.
import { VERSION } from '../../lib/os/installation';
import type { Param, TypeName } from '../contract/params';
import { toJsonSchemas } from '../contract/schemas/json-schema';
import type { Method } from '../methods/method';
import type { MethodTable } from '../methods/method-table';
import { namedParams } from './arguments';
import { FAULTS_BY_STATUS } from './statuses';

const SCHEMAS: Record<TypeName, object> = {
  string: { type: 'string' },
  int: { type: 'integer' },
  double: { type: 'number' },
  boolean: { type: 'boolean' },
  array: { type: 'array', items: {} },
  struct: { type: 'object' },
};

const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const isRequired = ({ fallback }: Param) => fallback === undefined;
const schemaOf = ({ type, fallback }: Param) => ({ ...SCHEMAS[type], default: fallback });

function queryParameter(param: Param) {
  const { name, help, type } = param;
  const shape = type === 'array' || type === 'struct' ? json(schemaOf(param)) : { schema: schemaOf(param) };
  return { name, in: 'query', description: help, required: isRequired(param), ...shape };
}

function requestBody(params: readonly Param[]) {
  const required = params.filter(isRequired).map(({ name }) => name);
  const properties = params.map((param) => [param.name, { ...schemaOf(param), description: param.help }] as const);
  return {
    required: required.length > 0,
    ...json({
      type: 'object',
      properties: Object.fromEntries(properties),
      required: required.length > 0 ? required : undefined,
      additionalProperties: false,
    }),
  };
}

function pathItem(methodName: string, method: Method, result: object) {
  const params = namedParams(method);
  const namespace = methodName.slice(0, methodName.lastIndexOf('.'));
  const name = methodName.slice(namespace.length + 1);
  const shared = {
    tags: [namespace],
    description: name === method.name ? method.help : `Another name for ${method.name}.`,
    responses: {
      200: { description: 'The result.', ...json(result) },
      default: { $ref: '#/components/responses/Fault' },
    },
  };
  const post = { operationId: methodName, ...shared, requestBody: requestBody(params) };
  const get = { operationId: `${methodName}.get`, ...shared, parameters: params.map(queryParameter) };
  const path = `/${encodeURIComponent(namespace)}/${encodeURIComponent(name)}`;
  return [path, method.changes ? { post } : { get, post }] as const;
}

const FAULT_RESPONSE = {
  description: [
    ...FAULTS_BY_STATUS.map(([status, names]) => `${status}: ${names.join(', ')}.`),
    '403: the user is read-only. 500: any other fault.',
  ].join(' '),
  ...json({
    type: 'object',
    properties: { code: { type: 'integer', example: 10 }, message: { type: 'string', example: 'BAD_NAME: x' } },
    required: ['code', 'message'],
  }),
};

export function describeApi(methods: MethodTable, needsPassword: boolean): object {
  const { rows } = methods;
  const declared = rows.flatMap(([name, { returns }]) => ('schema' in returns ? [[name, returns] as const] : []));
  const { results, structs } = toJsonSchemas(declared);
  const paths = rows.map(([name, method]) => pathItem(name, method, results[name] ?? SCHEMAS[method.returns.type]));
  return {
    openapi: '3.0.3',
    info: { title: 'supervisord-ts', version: VERSION, description: "The daemon's RPC methods, as JSON." },
    // Relative to this document, so that it holds under a proxy's sub-path.
    servers: [{ url: '.' }],
    security: needsPassword ? [{ basic: [] }] : [],
    paths: Object.fromEntries(paths),
    components: {
      schemas: structs,
      responses: { Fault: FAULT_RESPONSE },
      securitySchemes: { basic: { type: 'http', scheme: 'basic' } },
    },
  };
}
