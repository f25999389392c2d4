import files from 'dashboard-files';
import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { refuse, type Exchange } from '../http/exchange';
import { replyPage } from './page';

const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

const ASSETS = new Map(
  files.map(([name, content]) => {
    const tag = `"${createHash('sha256').update(content).digest('base64url')}"`;
    return [name, { content, tag, type: TYPES[extname(name)] ?? 'text/plain' }];
  }),
);

export function serveAsset({ request, response, path }: Exchange, name = path.slice('/assets/'.length)): void {
  const asset = ASSETS.get(name);
  if (!asset) return refuse(response, { status: 404 });
  response.setHeader('ETag', asset.tag);
  if (request.headers['if-none-match']?.includes(asset.tag)) response.writeHead(304).end();
  else replyPage(response, asset.type, asset.content);
}
