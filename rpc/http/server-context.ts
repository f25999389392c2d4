import type { IncomingMessage } from 'node:http';
import type { SecureContext } from 'node:tls';
import type { ServerSettings } from '../../lib/config/settings';
import { errorMessage } from '../../lib/os/errors';
import { readFileSync } from '../../lib/os/fs';
import type { CallContext } from '../methods/method';
import type { Authenticator, Role } from './authenticator';
import { reasonToRefuseBrowser } from './browser-guard';
import type { Refusal } from './exchange';

const UNAUTHORIZED: Refusal = { status: 401, headers: { 'WWW-Authenticate': 'Basic realm="default"' } };

/** The settings, credentials and methods of one server section. A reload replaces it, and keeps the socket. */
export class ServerContext {
  readonly #contexts: Record<Role, CallContext>;
  readonly #authenticator: Authenticator | undefined;

  private constructor(
    readonly settings: ServerSettings,
    readonly context: CallContext,
    readonly secureContext: SecureContext | undefined,
    authenticator: Authenticator | undefined,
  ) {
    this.#authenticator = authenticator;
    this.#contexts = { full: context, readonly: { ...context, readonly: true } };
  }

  /** Rejects if its certificate cannot be used. */
  static async create(settings: ServerSettings, context: CallContext): Promise<ServerContext> {
    const authenticator = settings.credentials && new (await import('./authenticator')).Authenticator(settings);
    return new ServerContext(settings, context, await loadCertificate(settings), authenticator);
  }

  /** Every request passes through here. Gives the caller's rights, or the refusal to reply with. */
  admit(request: IncomingMessage): CallContext | Refusal | Promise<CallContext | Refusal> {
    const reason = reasonToRefuseBrowser(request.headers, this.settings);
    if (reason !== undefined) return { status: 403, reason };
    if (!this.#authenticator) return this.context;
    const verdict = (role: Role | undefined) => (role ? this.#contexts[role] : UNAUTHORIZED);
    const role = this.#authenticator.identify(request);
    return role instanceof Promise ? role.then(verdict) : verdict(role);
  }
}

async function loadCertificate({ tls, section }: ServerSettings): Promise<SecureContext | undefined> {
  if (!tls) return undefined;
  const { createSecureContext } = await import('node:tls');
  try {
    return createSecureContext({ cert: readFileSync(tls.certfile), key: readFileSync(tls.keyfile) });
  } catch (error) {
    throw new Error(`Cannot use ssl_certfile and ssl_keyfile of [${section}]: ${errorMessage(error)}`, {
      cause: error,
    });
  }
}
