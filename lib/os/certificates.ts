// The authorities that we trust where no CA file is configured. They are read when a TLS connection is made.
import { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { inheritedVariable } from './environment';
import { readFileSync } from './fs';

/** Where Debian and Alpine, Red Hat, and SUSE keep theirs. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** Making a context takes tens of milliseconds, and a health check connects often. */
let latest: { readonly pem: string; readonly context: SecureContext } | undefined;

/** As for Node and curl, a file that cannot be read adds nothing. */
function readPem(file: string | undefined): string | undefined {
  try {
    return file ? readFileSync(file, 'latin1') : undefined;
  } catch {
    return undefined;
  }
}

/** The system's, and those in NODE_EXTRA_CA_CERTS, which the launcher hides from Node. */
function localCertificates(): string[] {
  const system = SYSTEM_BUNDLES.reduce<string | undefined>((found, file) => found ?? readPem(file), undefined);
  return [system ?? '', readPem(inheritedVariable('NODE_EXTRA_CA_CERTS')) ?? ''];
}

/** Node's own and the local ones, as one PEM text. */
export function trustedCertificates(): string {
  return [...rootCertificates, ...localCertificates()].join('\n');
}

export function trustingContext(): SecureContext {
  const local = localCertificates();
  const pem = local.join('\n');
  // As separate entries, since reading one ends at its first damaged certificate.
  if (latest?.pem !== pem) latest = { pem, context: createSecureContext({ ca: [...rootCertificates, ...local] }) };
  return latest.context;
}
