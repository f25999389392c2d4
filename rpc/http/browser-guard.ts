// Keeps pages of other sites from using a visitor's browser against the daemon. Other clients never notice it.
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { ServerSettings } from '../../lib/config/settings';

function parseUrl(url: string): URL | undefined {
  return URL.canParse(url) ? new URL(url) : undefined;
}

function isFromAnotherSite(headers: IncomingHttpHeaders, allowedHosts: readonly string[]): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  // Browsers send Sec-Fetch-Site only to secure origins.
  const page = headers.origin ?? headers.referer;
  if (page === undefined) return false;
  const url = parseUrl(page);
  if (!url) return true;
  // A page cannot add X-Forwarded-Host to a request for another site; a proxy in front of us can.
  const ours = [headers.host ?? '', headers['x-forwarded-host'] ?? ''].map((host) =>
    parseUrl(`${url.protocol}//${String(host)}`),
  );
  return !ours.some((own) => own?.host === url.host) && !allowedHosts.includes(url.hostname);
}

/**
 * A page can suppress every header tested here except Accept-Language. Node's fetch also sends that, but together with
 * Sec-Fetch-Mode, which a browser omits over plain HTTP.
 */
function isFromBrowser(headers: IncomingHttpHeaders): boolean {
  if ((headers.origin ?? headers.referer ?? headers['sec-fetch-site']) !== undefined) return true;
  if (headers['user-agent']?.startsWith('Mozilla/')) return true;
  return headers['accept-language'] !== undefined && headers['sec-fetch-mode'] === undefined;
}

/** Whether the Host header is safe from DNS rebinding, which needs a name that a stranger can register. */
function isOwnName(host: string | undefined, boundHost: string, allowedHosts: readonly string[]): boolean {
  const name = parseUrl(`http://${host ?? ''}`)?.hostname;
  if (name === undefined) return false;
  if (!name.includes('.') || name.endsWith('.localhost') || isIP(name) !== 0) return true;
  return [boundHost, hostname(), ...allowedHosts].some((own) => own.toLowerCase() === name);
}

/** Why a request must be refused, if it must. */
export function reasonToRefuseBrowser(
  headers: IncomingHttpHeaders,
  server: Pick<ServerSettings, 'section' | 'address' | 'credentials' | 'allowedHosts'>,
): string | undefined {
  const { address, credentials, allowedHosts } = server;
  if (isFromAnotherSite(headers, allowedHosts)) return 'the request comes from a page of another site';
  if (credentials || address.kind === 'unix' || !isFromBrowser(headers)) return undefined;
  if (isOwnName(headers.host, address.host, allowedHosts)) return undefined;
  return `to use this host name in a browser, set a password or add the name to allowed_hosts in [${server.section}]`;
}
