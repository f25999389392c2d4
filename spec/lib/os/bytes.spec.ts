import fc from 'fast-check';
import { fromBytes, toBytes } from '../../../lib/os/bytes';

const pieces = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc.string({ unit: 'binary', maxLength: 2 }).map((text) => Buffer.from(text)),
);

test('any bytes come back as they were', () => {
  fc.assert(
    fc.property(fc.array(pieces), (parts) => {
      const bytes = Buffer.concat(parts);
      expect(toBytes(fromBytes(bytes)).toString('hex')).toBe(bytes.toString('hex'));
    }),
  );
});

test.each([
  ['636166e9', 'caf\udce9'],
  ['c3a9ffc3a9', 'é\udcffé'],
  ['f09f9280ff', '💀\udcff'],
  ['eda080', '\udced\udca0\udc80'],
  ['c080', '\udcc0\udc80'],
  ['efbfbde282', '\ufffd\udce2\udc82'],
])('%s is read as Python reads it', (hex, text) => {
  expect(fromBytes(Buffer.from(hex, 'hex'))).toBe(text);
});
