// CRC-32 as in zlib and PNG, for code that also runs in browsers.
import crc32 from 'crc-32';

export function computeCrc32(bytes: Uint8Array): number {
  return crc32.buf(bytes) >>> 0;
}
