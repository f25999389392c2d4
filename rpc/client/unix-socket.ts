import { connect, type Socket } from 'node:net';
import { utf8Alias } from '../../lib/os/fs';

/** Like `connect`, for a path that need not be UTF-8. If such a path is missing, it throws. */
export function connectUnix(socketPath: string): Socket {
  const { path, release } = utf8Alias(socketPath);
  try {
    return connect(path);
  } finally {
    // Node has made the system call by now.
    release();
  }
}
