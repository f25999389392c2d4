import { isAscii } from 'node:buffer';
import type { ListenerGroupSettings } from '../../config/settings';
import { eventData, eventFields, type SupervisorEvent } from '../../events/events';

/** The payload that a listener reads, and the `len` that tells it how much that is. */
export function encodePayload(
  event: SupervisorEvent,
  unit: ListenerGroupSettings['eventLength'],
): { payload: Buffer; length: number } {
  const values = eventFields(event);
  let fields = '';
  for (const name in values) fields += `${fields && ' '}${name}:${values[name] ?? ''}`;
  const data = eventData(event);
  // A listener that reads text would choke on bytes that are not UTF-8; one that counts bytes gets them as they are.
  const payload =
    unit === 'bytes' && Buffer.isBuffer(data)
      ? Buffer.concat([Buffer.from(`${fields}\n`), data])
      : Buffer.from(data === undefined ? fields : `${fields}\n${data.toString()}`);
  return { payload, length: unit === 'bytes' || isAscii(payload) ? payload.length : countCharacters(payload) };
}

function countCharacters(utf8: Buffer): number {
  return utf8.reduce((count, byte) => count + Number((byte & 0xc0) !== 0x80), 0);
}
