// The authorities that we trust where no CA file is configured. They are read when a TLS connection is made.
import tls, { createSecureContext, rootCertificates, type SecureContext } from 'node:tls';
import { readExtraCertificates } from './extra-certificates';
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

const asPem = (content: Buffer | undefined) => content?.toString().replaceAll('\ufeff', '');

/** As for Node and curl, a file that cannot be read adds nothing. */
function readPem(file: string | undefined): string | undefined {
  try {
    return file ? asPem(readFileSync(file)) : undefined;
  } catch {
    return undefined;
  }
}

const systemCertificates = () =>
  SYSTEM_BUNDLES.reduce<string | undefined>((found, file) => found ?? readPem(file), undefined) ?? '';

const extraCertificates = () => asPem(readExtraCertificates()) ?? '';

/** As one PEM text. A `rootsFile` takes the place of Node's own and the system's. */
export function trustedCertificates(rootsFile: string | undefined): string {
  const roots = rootsFile ? [readPem(rootsFile) ?? ''] : [...rootCertificates, systemCertificates()];
  return [...roots, extraCertificates()].join('\n');
}

export function trustingContext(): SecureContext {
  const local = [systemCertificates(), extraCertificates()];
  const pem = local.join('\n');
  // As separate entries, since reading one ends at its first damaged certificate.
  if (latest?.pem !== pem) latest = { pem, context: createSecureContext({ ca: [...rootCertificates, ...local] }) };
  return latest.context;
}

let isDefaultExtended = false;

/** For the connections of plug-ins, which Node would otherwise make without NODE_EXTRA_CA_CERTS. */
export function extendDefaultTrust(): void {
  if (isDefaultExtended) return;
  isDefaultExtended = true;
  const create = tls.createSecureContext;
  tls.createSecureContext = (options = {}) =>
    create({ ...options, ca: options.ca ?? [...rootCertificates, systemCertificates(), extraCertificates()] });
}
