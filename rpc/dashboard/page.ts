import type { ServerResponse } from 'node:http';
import { reply } from '../http/exchange';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'self'",
  "require-trusted-types-for 'script'",
].join('; ');

/** Replies with the security headers that anything a browser renders needs. */
export function replyPage(response: ServerResponse, type: string, content: string): void {
  response.setHeader('Content-Security-Policy', POLICY);
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', 'no-cache');
  reply(response, 200, `${type}; charset=utf-8`, content);
}
