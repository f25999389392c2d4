import { ACCESS_KEYS, INET_SERVER_KEYS, UNIX_SERVER_KEYS } from '../keys/servers';
import { SectionReader, type ReadContext } from '../section-reader';
import type { Credentials, ServerSettings } from '../settings';
import type { Section, Sections } from '../syntax/ini';
import { sectionsOf } from './names';

function readCredentials(reader: SectionReader<typeof ACCESS_KEYS>, prefix: '' | 'readonly_'): Credentials | undefined {
  const [userKey, passwordKey] = [`${prefix}username`, `${prefix}password`] as const;
  const [username, password] = [reader.get(userKey), reader.get(passwordKey)];
  if (reader.has(userKey) !== reader.has(passwordKey)) {
    reader.fail(
      `Section [${reader.section.name}] contains incomplete authentication: If a ${userKey} or a ${passwordKey} ` +
        `is specified, both the ${userKey} and ${passwordKey} must be specified`,
      reader.has(userKey) ? passwordKey : userKey,
    );
  }
  // As in Supervisor, an empty user name turns authentication off.
  return username && password !== undefined ? { username, password } : undefined;
}

function readAccess(section: Section, context: ReadContext): Omit<ServerSettings, 'address' | 'tls'> {
  const reader = new SectionReader(section, ACCESS_KEYS, context);
  const credentials = readCredentials(reader, '');
  const readonlyCredentials = readCredentials(reader, 'readonly_');
  if (readonlyCredentials && !reader.get('username')) {
    const message = `Section [${section.name}] has a readonly_username but no username`;
    reader.fail(message, 'readonly_username', 'Without username and password, everyone has full access.');
  } else if (readonlyCredentials && readonlyCredentials.username === credentials?.username) {
    reader.fail(`Section [${section.name}] has the same username and readonly_username`, 'readonly_username');
  }
  return { section: section.name, credentials, readonlyCredentials, allowedHosts: reader.get('allowed_hosts') ?? [] };
}

function readInetServer(section: Section, context: ReadContext): ServerSettings[] {
  const reader = new SectionReader(section, INET_SERVER_KEYS, context);
  const access = readAccess(section, context);
  const address = reader.require('port', `section [${section.name}] has no port value`);
  const [certfile, keyfile] = [reader.get('ssl_certfile'), reader.get('ssl_keyfile')];
  if (keyfile && !certfile) reader.fail(`section [${section.name}] has ssl_keyfile but no ssl_certfile`, 'ssl_keyfile');
  const tls = certfile === undefined ? undefined : { certfile, keyfile: keyfile ?? certfile };
  return address ? [{ ...access, address: { kind: 'inet', ...address }, tls }] : [];
}

function readUnixServer(section: Section, context: ReadContext): ServerSettings[] {
  const reader = new SectionReader(section, UNIX_SERVER_KEYS, context);
  const path = reader.require('file', `section [${section.name}] has no file value`);
  const access = readAccess(section, context);
  const [owner, mode] = [reader.get('chown'), reader.get('chmod')];
  return path ? [{ ...access, address: { kind: 'unix', path, mode, owner }, tls: undefined }] : [];
}

export function readServers(sections: Sections, context: ReadContext): ServerSettings[] {
  return [
    ...sectionsOf(sections, 'inet_http_server').flatMap((section) => readInetServer(section, context)),
    ...sectionsOf(sections, 'unix_http_server').flatMap((section) => readUnixServer(section, context)),
  ];
}
