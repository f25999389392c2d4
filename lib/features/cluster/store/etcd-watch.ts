import type { IKeyValue } from 'etcd3';
import type { Logger } from '../../../logs/logger';
import { waitFor } from '../../support/abortable';
import { logUnlessAborted } from '../abort';
import type { EtcdConnection } from './etcd-connection';
import type { Update, Write } from './store';

/**
 * When a watcher's queue is full at a compaction, etcd 3.4.23 skips its events and does not say so
 * (etcd-io/etcd#17529). That queue holds 128 responses, so a check that comes more often always follows such a gap.
 */
const RESPONSES_PER_CHECK = 100;

/** Tells of all that is under the prefix, and then of each change. Ends when it may have missed one. */
export async function watchPrefix(
  connection: EtcdConnection,
  prefix: string,
  timeoutMilliseconds: number,
  listener: (update: Update) => void,
  log: Logger,
): Promise<void> {
  // The prefix ends in a slash, and `0` is the next character, so this range is all keys with the prefix.
  const range = { key: Buffer.from(prefix), range_end: Buffer.from(`${prefix.slice(0, -1)}0`) };
  const toWrite = ({ key, value }: IKeyValue, exists: boolean): Write => ({
    key: key.toString().slice(prefix.length),
    value: exists ? value.toString() : undefined,
  });
  const { all, stream } = await connection.run(timeoutMilliseconds, async ({ kv, watchClient }, options) => ({
    all: await kv.range(range, options),
    stream: (await watchClient.watch()).on('error', (error) => connection.close(error)),
  }));
  const since = Number(all.header.revision);
  let [checked, responses] = [since, 0];
  /** Reading at a revision that has been compacted fails, which ends the connection and the watch. */
  const checkHistory = (revision: number) =>
    connection
      .run(timeoutMilliseconds, ({ kv }, options) => kv.range({ key: range.key, revision }, options))
      .catch(logUnlessAborted(log, 'checking the history', 'debug'));
  try {
    listener({ revision: since, whole: true, writes: all.kvs.map((entry) => toWrite(entry, true)) });
    // From the revision that was read, not the next: etcd omits a deletion at the very revision it was compacted to.
    stream.write({ create_request: { ...range, start_revision: since } });
    await waitFor(connection.signal, (done) => {
      stream.on('end', done).on('data', ({ events, canceled }) => {
        if (canceled) done();
        const news = events.filter(({ kv }) => Number(kv.mod_revision) > since);
        if (connection.signal.aborted || news.length === 0) return;
        const revision = Number(news.at(-1)?.kv.mod_revision);
        listener({ revision, whole: false, writes: news.map(({ kv, type }) => toWrite(kv, type === 'Put')) });
        if (++responses % RESPONSES_PER_CHECK !== 0) return;
        void checkHistory(checked);
        checked = revision;
      });
      return () => undefined;
    });
  } finally {
    stream.cancel();
  }
}
