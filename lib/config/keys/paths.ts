import { userInfo } from 'node:os';
import { isAbsolute, resolve } from 'node:path';
import { findUser } from '../../os/accounts';
import { fromBytes, toBytes } from '../../os/bytes';
import { inheritedVariable } from '../../os/environment';
import { existsSync } from '../../os/fs';
import { LONGEST_SOCKET_PATH } from '../../os/sockets';
import { BadValue } from '../errors';

/** Not through the addon, which supervisorctl does without. */
function ownHome(): string | undefined {
  try {
    return inheritedVariable('HOME') ?? fromBytes(userInfo({ encoding: 'buffer' }).homedir);
  } catch {
    return undefined;
  }
}

/** As in Python, a home that cannot be found leaves the path as it is. */
function expandHome(path: string): string {
  return path.replace(/^~([^/]*)/, (whole, user: string) => (user ? findUser(user)?.home : ownHome()) ?? whole);
}

export function absolutePath(path: string, cwd: string): string {
  return resolve(cwd, expandHome(path));
}

/** With a trailing slash, a path exists only if it is a directory. */
function isDirectory(path: string, cwd: string): boolean {
  return path !== '' && existsSync(isAbsolute(path) ? `${path}/` : `${cwd}/${path}/`);
}

export function existingDirectory(path: string, cwd: string): string {
  if (!isDirectory(expandHome(path), cwd)) throw new BadValue(`${path} is not an existing directory`);
  return absolutePath(path, cwd);
}

/** A relative path stays relative. */
export function inExistingDirectory(written: string, cwd: string): string {
  const path = expandHome(written);
  const directory = path.slice(0, path.lastIndexOf('/') + 1);
  if (directory && !isDirectory(directory, cwd)) {
    const message = `The directory named as part of the path ${written} does not exist`;
    throw new BadValue(message, `Create ${resolve(cwd, directory)} first.`);
  }
  return path;
}

export function socketPath(written: string, cwd: string): string {
  const path = absolutePath(written.trim(), cwd);
  if (toBytes(path).length > LONGEST_SOCKET_PATH) {
    const message = `Unix socket path ${path} is too long: the limit is ${LONGEST_SOCKET_PATH} bytes`;
    throw new BadValue(message, 'Put the socket in a directory with a shorter path, such as /run.');
  }
  return path;
}
