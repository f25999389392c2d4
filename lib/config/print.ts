// Settings as plain JSON values, with secrets masked.
import { inheritedEnvironment } from '../os/environment';
import { isSecretName, MASK, maskSecrets } from './secrets';
import type { Config, ProcessSettings } from './settings';

/** A shorter secret is not searched for in other values, where it would match by chance. */
const SHORTEST_SECRET = 6;
/** The members into which `%(ENV_X)s` may have put a secret with no name beside it. */
const FREE_TEXT = new Set(['command', 'url', 'serverurl', 'logPrefix', 'environment', 'options']);

export function secretValues(variables: Iterable<readonly [string, string | undefined]>): string[] {
  return [...variables].flatMap(([name, value = '']) =>
    value.length >= SHORTEST_SECRET && isSecretName(name) ? value : [],
  );
}

/** Hides what looks like a secret, and each of `secrets` wherever it occurs. */
export function maskFreeText(text: string, secrets: readonly string[]): string {
  return secrets.reduce((masked, secret) => masked.replaceAll(secret, MASK), maskSecrets(text));
}

function printable(value: unknown, secrets: readonly string[], member = ''): unknown {
  if (typeof value === 'string') {
    if (member === 'password') return MASK;
    return FREE_TEXT.has(member) ? maskFreeText(value, secrets) : value;
  }
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (Array.isArray(value)) return value.map((item) => printable(item, secrets));
  if (value instanceof Map) {
    const pairs = [...(value as Map<string, string>)];
    return Object.fromEntries(
      pairs.map(([name, text]) => [name, isSecretName(name) ? MASK : printable(text, secrets, member)]),
    );
  }
  const known =
    'environment' in value ? [...secretValues(value.environment as Map<string, string>), ...secrets] : secrets;
  const members = Object.entries(value).filter(([, item]) => typeof item !== 'function');
  return Object.fromEntries(members.map(([name, item]) => [name, printable(item, known, name)]));
}

export function printableProcess(settings: ProcessSettings): unknown {
  return printable(settings, secretValues(inheritedEnvironment()));
}

export function printableConfig({ file, daemon, servers, rpcInterfaces, groups }: Config): unknown {
  const secrets = secretValues([...daemon.environment, ...inheritedEnvironment()]);
  return printable({ file, daemon, servers, rpcInterfaces, groups }, secrets);
}
