import { closeSync } from 'node:fs';
import { WOULD_BLOCK, writeSome } from '../os/descriptors';
import { ERRNO } from '../os/errors';
import { connectDatagrams, connectStream } from '../os/sockets';
import type { OutputDevice } from './stream-target';
import { syslogTimestamp } from './timestamps';

const SOCKET = '/dev/log';
const USER_INFO = 14;
const LONGEST_MESSAGE = 32 * 1024;

/** A message per line, as syslog(3) sends it. That itself would block while the log daemon is stuck. */
export class SyslogDevice implements OutputDevice {
  fd = -1;
  #isStream = false;
  /** The end of a message that a stream took only part of. Its line counts as unsent until this is gone. */
  #unsent: Buffer | undefined;

  send(data: Buffer): number {
    const newline = data.subarray(0, LONGEST_MESSAGE).indexOf('\n');
    const line = data.subarray(0, newline < 0 ? LONGEST_MESSAGE : newline);
    let result = this.#write(line);
    if (result < 0 && result !== WOULD_BLOCK) {
      // Not connected yet, or the log daemon has restarted.
      const connected = this.#connect();
      result = connected < 0 ? connected : this.#write(line);
    }
    return result < 0 ? result : line.length + (newline < 0 ? 0 : 1);
  }

  close(): void {
    if (this.fd >= 0) closeSync(this.fd);
    this.fd = -1;
    this.#unsent = undefined;
  }

  #connect(): number {
    this.close();
    const datagrams = connectDatagrams(SOCKET);
    this.#isStream = datagrams === -ERRNO.EPROTOTYPE;
    const result = this.#isStream ? connectStream(SOCKET) : datagrams;
    if (result >= 0) this.fd = result;
    return result;
  }

  #write(line: Buffer): number {
    if (this.fd < 0) return -ERRNO.ENOTCONN;
    const message = this.#unsent ?? this.#message(line);
    const result = writeSome(this.fd, message);
    if (result < 0) {
      if (result !== WOULD_BLOCK) this.close();
      return result;
    }
    this.#unsent = result < message.length ? message.subarray(result) : undefined;
    return this.#unsent ? WOULD_BLOCK : result;
  }

  #message(line: Buffer): Buffer {
    const header = Buffer.from(`<${USER_INFO}>${syslogTimestamp(Date.now())} supervisord: `);
    if (!this.#isStream) return Buffer.concat([header, line]);
    // On a stream a NUL ends the message, so one within the line would let the rest pass for a message of its own.
    return Buffer.concat([header, line.includes(0) ? line.map((byte) => byte || 0x20) : line, Buffer.of(0)]);
  }
}
