import { constants, fstatSync } from 'node:fs';
import { every } from '../os/clock';
import { openSync, statSync } from '../os/fs';
import { FileTarget } from './file-target';
import { locateLog, type LogLocation } from './log-location';
import { LogWriter, type SharedTarget } from './log-writer';
import { StreamTarget } from './stream-target';
import { inheritedDevice, openDevice } from './output-devices';
import { SyslogDevice } from './syslog-device';
import { NO_ROTATION, type LogTarget, type Rotation } from './target';
import { LogFailureReporter, type ReportFailure } from './failure-reporter';

const FLUSH_STALL_MILLISECONDS = 2000;
export const AUTO_LOG_MODE = 0o600;
/** O_NONBLOCK means nothing to a file, but keeps a FIFO put in its place from hanging the open. */
const APPEND = constants.O_WRONLY | constants.O_APPEND | constants.O_CREAT | constants.O_NONBLOCK;

interface OpenTarget extends SharedTarget {
  readonly writers: Set<LogWriter>;
  rotation: Rotation | undefined;
}

/** Gives every stream that names the same file, by whatever path, the same target. */
export class LogTargets {
  readonly #entries = new Map<string, OpenTarget>();
  report: ReportFailure = () => undefined;

  /**
   * Throws if the target cannot be opened. An automatic log is a private file of our own making; it is opened at the
   * first write, which saves a descriptor for each silent stream.
   */
  open(logfile: string, rotation: Rotation, kind: 'named' | 'automatic' = 'named'): LogWriter {
    const location: LogLocation = kind === 'automatic' ? { kind: 'path', path: logfile } : locateLog(logfile);
    const key = 'path' in location ? location.path : 'fd' in location ? `fd ${location.fd}` : location.kind;
    const entry = this.#entries.get(key) ?? this.#createEntry(logfile, location, kind === 'automatic');
    this.#entries.set(key, entry);
    const writer: LogWriter = new LogWriter(entry, rotation, () => void this.#release(key, entry, writer));
    entry.writers.add(writer);
    entry.rotation = undefined;
    return writer;
  }

  /** The targets that have something left to write. */
  get behind(): string[] {
    return [...this.#entries.values()]
      .filter(({ backlog }) => backlog > 0)
      .map(({ failureReporter }) => failureReporter.name);
  }

  /** The descriptors of pipes, sockets and terminals, whose readers would notice if an upgrade closed them. */
  get streamDescriptors(): number[] {
    return [...this.#entries.values()].flatMap(({ target }) =>
      target instanceof StreamTarget ? target.device.fd : [],
    );
  }

  async reopenAll(): Promise<void> {
    await Promise.all([...this.#entries.values()].map(({ target }) => target.reopen()));
  }

  /** Waits for as long as the targets make progress. False if one of them is stuck. */
  flushAll(): Promise<boolean> {
    // Even one with no backlog may be halfway through a rotation.
    const entries = [...this.#entries.values()];
    const backlog = () => entries.reduce((sum, entry) => sum + entry.backlog, 0);
    return new Promise((resolve) => {
      let before = backlog();
      // A backup that takes too long to compress stays as it is, and nothing is lost.
      let written = false;
      const finish = (flushed: boolean) => {
        stopChecking();
        resolve(flushed);
      };
      const stopChecking = every(FLUSH_STALL_MILLISECONDS, () => {
        if (backlog() >= before) finish(written);
        before = backlog();
      });
      void Promise.all(entries.map(({ target }) => target.flush())).then(async () => {
        written = true;
        await Promise.all(entries.map(async ({ target }) => target.idle?.()));
        finish(true);
      });
    });
  }

  #createEntry(name: string, location: LogLocation, automatic: boolean): OpenTarget {
    const failureReporter = new LogFailureReporter(name, (message) => this.report(message));
    const rotation = () => (entry.rotation ??= strictestRotation(entry.writers));
    const target = createTarget(location, automatic, rotation, failureReporter);
    const entry: OpenTarget = { target, failureReporter, backlog: 0, writers: new Set(), rotation: undefined };
    return entry;
  }

  async #release(key: string, entry: OpenTarget, writer: LogWriter): Promise<void> {
    await entry.target.flush();
    // A new target for the file could rename the backup while it is being compressed.
    await entry.target.idle?.();
    if (!entry.writers.delete(writer)) return;
    entry.rotation = undefined;
    if (entry.writers.size > 0) return;
    this.#entries.delete(key);
    entry.target.close();
  }
}

function strictestRotation(writers: Iterable<LogWriter>): Rotation {
  const limit = ({ maxbytes }: Rotation) => maxbytes || Infinity;
  let strictest = NO_ROTATION;
  for (const { rotation } of writers) if (limit(rotation) < limit(strictest)) strictest = rotation;
  return strictest;
}

function createTarget(
  location: LogLocation,
  automatic: boolean,
  rotation: () => Rotation,
  failureReporter: LogFailureReporter,
): LogTarget {
  const [flags, mode] = automatic ? [APPEND | constants.O_NOFOLLOW, AUTO_LOG_MODE] : [APPEND, 0o666];
  if (location.kind === 'syslog') return new StreamTarget(new SyslogDevice(), failureReporter);
  if (location.kind === 'inherited') {
    const stats = fstatSync(location.fd);
    return stats.isFile()
      ? new FileTarget({ path: undefined, fd: location.fd, flags, mode, rotation, failureReporter })
      : new StreamTarget(inheritedDevice(location.fd, stats), failureReporter);
  }
  const { path } = location;
  const stats = automatic ? undefined : statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) return new StreamTarget(openDevice(path, stats), failureReporter);
  const fd = automatic ? undefined : openSync(path, flags, mode);
  return new FileTarget({
    path,
    fd,
    flags,
    mode,
    rotation: location.kind === 'link' ? () => NO_ROTATION : rotation,
    failureReporter,
  });
}
