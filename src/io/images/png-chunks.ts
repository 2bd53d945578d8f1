// The container of a PNG image: its checksummed chunks and its compressed stream.
import { Unzlib } from 'fflate';
import { RoadspanError } from '../../core/errors.js';
import { computeCrc32 } from '../crc32.js';
import { createFileError } from '../text/text.js';
import { toDataView } from './image.js';

export interface PngChunks {
  readonly header: Uint8Array;
  readonly palette: Uint8Array;
  readonly transparency: Uint8Array;
  /** All the image data, joined. */
  readonly compressed: Uint8Array;
}

/** Deflate cannot expand its input more than this. */
export const MAX_COMPRESSION_RATIO = 1032;

const SIGNATURE_BYTES = 8;
const SLICE_BYTES = 2 ** 14;
/** Twice the longest stored block, which is the most input that a real stream takes without giving output. */
const MAX_IDLE_BYTES = 2 ** 17;

export function readChunks(bytes: Uint8Array, file: string | undefined): PngChunks {
  const view = toDataView(bytes);
  const empty = bytes.subarray(0, 0);
  const chunks = { header: empty, palette: empty, transparency: empty };
  const compressed = new Uint8Array(bytes.length);
  let compressedLength = 0;
  for (let start = SIGNATURE_BYTES; ;) {
    const end = start + 12 > bytes.length ? Infinity : start + 8 + view.getUint32(start);
    if (end + 4 > bytes.length) throw createFileError('the PNG image is truncated', { file });
    const type = String.fromCharCode(...bytes.subarray(start + 4, start + 8));
    const data = bytes.subarray(start + 8, end);
    // A lowercase first letter marks an ancillary chunk.
    if (type === 'tRNS' || !/^[a-z]/.test(type)) {
      if (computeCrc32(bytes.subarray(start + 4, end)) !== view.getUint32(end)) {
        throw createFileError('the PNG image is corrupt: a checksum does not match', { file });
      }
      if (type === 'IEND') return { ...chunks, compressed: compressed.subarray(0, compressedLength) };
      if (type === 'IHDR') chunks.header = data;
      else if (type === 'PLTE') chunks.palette = data;
      else if (type === 'tRNS') chunks.transparency = data;
      else if (type === 'IDAT') {
        compressed.set(data, compressedLength);
        compressedLength += data.length;
      } else {
        const message = `the PNG chunk ${JSON.stringify(type)} is not read; save the image as a standard PNG`;
        throw new RoadspanError('unsupported-format', message, { file });
      }
    }
    start = end + 4;
  }
}

/** Decompresses a zlib stream of `length` bytes. Input is fed in slices, so an oversized stream stops early. */
export function inflateStream(compressed: Uint8Array, length: number, file: string | undefined): Uint8Array {
  const createCorruptionError = (problem: string, cause?: unknown): Error =>
    createFileError(`the PNG image is corrupt: ${problem}`, { file, cause });
  const output = new Uint8Array(length);
  let outputLength = 0;
  let idleBytes = 0;
  const stream = new Unzlib((chunk) => {
    if (chunk.length > 0) idleBytes = 0;
    if (outputLength + chunk.length <= length) output.set(chunk, outputLength);
    outputLength += chunk.length;
  });
  for (let start = 0; start < compressed.length && outputLength < length && idleBytes <= MAX_IDLE_BYTES;) {
    const end = start + SLICE_BYTES;
    idleBytes += SLICE_BYTES;
    try {
      stream.push(compressed.subarray(start, end));
    } catch (error) {
      throw createCorruptionError('its data cannot be decompressed', error);
    }
    start = end;
  }
  if (outputLength !== length)
    throw createCorruptionError(`it has ${outputLength < length ? 'less' : 'more'} data than its size requires`);
  return output;
}
