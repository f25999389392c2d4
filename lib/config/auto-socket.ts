// The control socket of `auto_socket=true`. Its place does not depend on the environment, which differs between a login,
// cron and a service manager.
import { createHash } from 'node:crypto';
import { currentUid, findUser, type Account } from '../os/accounts';
import { errorCode, errorMessage } from '../os/errors';
import { existsSync, lchownSync, lstatSync, mkdirSync, realpathSync, statSync } from '../os/fs';
import { ConfigError } from './errors';
import { isInteger } from './keys/values';
import type { ServerSettings } from './settings';

const directoryOf = (uid: number) => `/tmp/supervisord-${uid}`;

function socketOf(file: string, uid: number): string {
  return `${directoryOf(uid)}/${createHash('sha256').update(realpathSync(file)).digest('hex').slice(0, 24)}.sock`;
}

/** Anyone can create a name in /tmp, so a directory that is already there must prove to be the user's alone. */
export function claimDirectory(directory: string, uid: number): void {
  const refuse = (why: string) => {
    const hint = 'Remove it, or configure a [unix_http_server] in place of auto_socket.';
    return new ConfigError([{ message: `auto_socket cannot use ${directory}: ${why}`, hint }]);
  };
  try {
    mkdirSync(directory, { mode: 0o700 });
    lchownSync(directory, uid, -1);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw refuse(errorMessage(error));
  }
  const found = lstatSync(directory);
  if (!found.isDirectory()) throw refuse('it is not a directory');
  if (found.uid !== uid) throw refuse(`it belongs to user id ${found.uid}`);
  if (found.mode & 0o077) throw refuse('other users have access to it');
}

export function autoServer(file: string, user: Account | undefined): ServerSettings {
  const uid = currentUid() === 0 && user ? user.uid : currentUid();
  claimDirectory(directoryOf(uid), uid);
  return {
    section: 'unix_http_server',
    address: { kind: 'unix', path: socketOf(file, uid), mode: 0o700 },
    credentials: undefined,
    readonlyCredentials: undefined,
    tls: undefined,
    allowedHosts: [],
  };
}

/** Root also finds a daemon that runs as the file's `user`, or as the file's owner. */
export function autoServerUrl(file: string, user: string | undefined): string {
  const self = currentUid();
  const configured = self === 0 && user !== undefined ? findUser(isInteger(user) ? Number(user) : user) : undefined;
  const candidates = self === 0 ? [configured?.uid ?? self, self, statSync(file).uid] : [];
  const uid = candidates.find((candidate) => existsSync(socketOf(file, candidate))) ?? self;
  claimDirectory(directoryOf(uid), uid);
  return `unix://${socketOf(file, uid)}`;
}
