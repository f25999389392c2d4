// The functions of node:fs that take or give a path, for paths that need not be UTF-8 (see bytes.ts).
// eslint-disable-next-line @typescript-eslint/no-restricted-imports -- this is the wrapper
import * as fs from 'node:fs';
import { fromBytes, hasEscapedBytes, toBytes } from './bytes';

/** Linux's value on every architecture that Node runs on. */
const O_PATH = 0o10000000;

/** What to pass to a function of Node's that is not wrapped here. */
export function asPath(path: string): string | Buffer {
  return hasEscapedBytes(path) ? toBytes(path) : path;
}

function takingPaths<Call extends (...args: never[]) => unknown>(call: Call, paths = 1): Call {
  const convert = (arg: unknown, index: number) => (index < paths && typeof arg === 'string' ? asPath(arg) : arg);
  return ((...args: unknown[]): unknown => Reflect.apply(call, undefined, args.map(convert))) as unknown as Call;
}

export const accessSync = takingPaths(fs.accessSync);
export const appendFileSync = takingPaths(fs.appendFileSync);
export const chmodSync = takingPaths(fs.chmodSync);
export const chownSync = takingPaths(fs.chownSync);
export const createReadStream = takingPaths(fs.createReadStream);
export const createWriteStream = takingPaths(fs.createWriteStream);
export const existsSync = takingPaths(fs.existsSync);
export const lchownSync = takingPaths(fs.lchownSync);
export const lstatSync = takingPaths(fs.lstatSync);
export const mkdirSync = takingPaths(fs.mkdirSync);
export const openSync = takingPaths(fs.openSync);
export const readFileSync = takingPaths(fs.readFileSync);
export const renameSync = takingPaths(fs.renameSync, 2);
export const rmSync = takingPaths(fs.rmSync);
export const statSync = takingPaths(fs.statSync);
export const unlinkSync = takingPaths(fs.unlinkSync);
export const watch = takingPaths(fs.watch);
export const writeFileSync = takingPaths(fs.writeFileSync);

export const open = takingPaths(fs.open);
export const rename = takingPaths(fs.rename, 2);
export const stat = takingPaths(fs.stat);
export const truncate = takingPaths(fs.truncate);
export const unlink = takingPaths(fs.unlink);

export const readdir = async (path: string): Promise<string[]> =>
  (await fs.promises.readdir(asPath(path), 'buffer')).map(fromBytes);
export const readdirSync = (path: string): string[] => fs.readdirSync(asPath(path), 'buffer').map(fromBytes);
export const readlinkSync = (path: string): string => fromBytes(fs.readlinkSync(asPath(path), 'buffer'));
export const realpathSync = (path: string): string => fromBytes(fs.realpathSync.native(asPath(path), 'buffer'));

/** For code that takes only UTF-8: another name for an existing file, which is good until it is released. */
export function utf8Alias(path: string): { path: string; release: () => void } {
  if (!hasEscapedBytes(path)) return { path, release: () => undefined };
  const fd = openSync(path, O_PATH);
  return { path: `/proc/self/fd/${fd}`, release: () => fs.closeSync(fd) };
}
