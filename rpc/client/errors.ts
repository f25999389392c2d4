import { errorCode, errorMessage } from '../../lib/os/errors';

/** The server answered with an HTTP status other than 200; 401 means missing or wrong credentials. */
export class HttpError extends Error {
  override readonly name = 'HttpError';

  constructor(
    url: string,
    readonly status: number,
    reason: string,
  ) {
    super(`${url} answered ${status} ${reason}`.trimEnd());
  }
}

const REASONS = new Map([
  ['ECONNREFUSED', 'refused connection'],
  ['ENOENT', 'no such file'],
  ['EACCES', 'permission denied'],
  ['ECONNRESET', 'closed the connection'],
  ['ETIMEDOUT', 'did not answer in time'],
]);

/** It ends Node's message about an unknown authority, and names a flag that our users cannot give. */
const NODE_ADVICE = /; if the root CA is installed locally.*/;

/** No usable answer came. `code` is Node's, such as `ECONNREFUSED`, or `EPROTO` for a reply that is not XML-RPC. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
  readonly code: string;

  constructor(url: string, cause: unknown, code = errorCode(cause) ?? 'EPROTO') {
    super(
      `${url} ${REASONS.get(code) ?? `failed: ${errorMessage(cause).trim().replace(NODE_ADVICE, '; to trust it, set cafile')}`}`,
      { cause },
    );
    this.code = code;
  }
}
