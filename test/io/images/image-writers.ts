// Minimal PNG and BMP encoders, for every layout that the decoders support.
import { deflateSync } from 'node:zlib';
import { computeCrc32 } from '../../../src/io/crc32.js';

/** Rows from the top, each a list of pixels, each a list of samples. */
export type Pixels = number[][][];

const ADAM7 = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

function packBits(samples: number[], depth: number): number[] {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, '0')).join('');
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => parseInt(byte.padEnd(8, '0'), 2));
}

function toBigEndian(...words: number[]): number[] {
  return packBits(words, 32);
}

function toLittleEndian(...words: number[]): number[] {
  return words.flatMap((word) => toBigEndian(word >>> 0).reverse());
}

export function createPngChunk(type: string, data: Iterable<number>): Buffer {
  const body = Buffer.from([...Buffer.from(type), ...data]);
  return Buffer.from([...toBigEndian(body.length - 4), ...body, ...toBigEndian(computeCrc32(body))]);
}

export interface PngLayout {
  colorType: number;
  depth: number;
  interlaced?: boolean;
  chunks?: Buffer[];
}

export function createPngFromStream(width: number, height: number, stream: Uint8Array, layout: PngLayout): Buffer {
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    createPngChunk('IHDR', [
      ...toBigEndian(width, height),
      layout.depth,
      layout.colorType,
      0,
      0,
      layout.interlaced ? 1 : 0,
    ]),
    ...(layout.chunks ?? []),
    createPngChunk('IDAT', stream.subarray(0, 5)),
    createPngChunk('IDAT', stream.subarray(5)),
    createPngChunk('IEND', []),
  ]);
}

/** Cycles through the five filter types, one per row. */
export function encodePng(pixels: Pixels, layout: PngLayout): Buffer {
  const pixelBytes = Math.ceil((pixels[0][0].length * layout.depth) / 8);
  const passes = layout.interlaced
    ? [...'1234567'].map((pass) => pixels.map((row, y) => row.filter((_, x) => ADAM7[y % 8][x % 8] === pass)))
    : [pixels];
  let rowCount = 0;
  const data = passes.flatMap((pass) => {
    const rows = pass.filter((row) => row.length > 0).map((row) => packBits(row.flat(), layout.depth));
    return rows.flatMap((row, y) => {
      const filter = rowCount++ % 5;
      const differences = row.map((byte, i) => {
        const neighbors = [row[i - pixelBytes], rows[y - 1]?.[i], rows[y - 1]?.[i - pixelBytes]].map(
          (neighbor) => neighbor ?? 0,
        );
        const [left, above, corner] = neighbors;
        const computeError = (prediction: number): number => Math.abs(left + above - corner - prediction);
        return (
          byte -
          [0, left, above, (left + above) >> 1, neighbors.sort((a, b) => computeError(a) - computeError(b))[0]][filter]
        );
      });
      return [filter, ...differences];
    });
  });
  return createPngFromStream(pixels[0].length, pixels.length, deflateSync(Uint8Array.from(data)), layout);
}

/** Recomputes each chunk's checksum, so that corrupted data reaches the decoder. */
export function repairChecksums(bytes: Uint8Array): Buffer {
  const file = Buffer.from(bytes);
  for (let start = 8; start + 12 <= file.length;) {
    const end = start + 8 + file.readUInt32BE(start);
    if (end + 4 <= file.length) file.writeUInt32BE(computeCrc32(file.subarray(start + 4, end)), end);
    start = end + 4;
  }
  return file;
}

export interface BmpLayout {
  depth: number;
  topDown?: boolean;
  /** Colors as 0xRRGGBB. */
  palette?: number[];
  /** Red, green, blue and perhaps alpha. */
  masks?: number[];
  compression?: number;
}

export function createBmpFromData(width: number, height: number, data: number[], layout: BmpLayout): Buffer {
  const { depth, palette = [], masks = [], compression = masks.length > 0 ? 3 : 0 } = layout;
  const headerBytes = masks.length === 4 ? 56 : 40;
  const size = [width, layout.topDown ? -height : height];
  const header = toLittleEndian(
    headerBytes,
    ...size,
    1 + (depth << 16),
    compression,
    0,
    0,
    0,
    palette.length,
    0,
    ...masks,
    ...palette,
  );
  const start = 14 + header.length;
  return Buffer.from([...Buffer.from('BM'), ...toLittleEndian(start + data.length, 0, start), ...header, ...data]);
}

/** `values` are palette indices or packed channels, in rows from the top. */
export function encodeBmp(values: number[][], layout: BmpLayout): Buffer {
  const { depth } = layout;
  const data = (layout.topDown ? values : values.toReversed()).flatMap((row) => {
    const bytes = depth <= 8 ? packBits(row, depth) : row.flatMap((value) => toLittleEndian(value).slice(0, depth / 8));
    return [...bytes, 0, 0, 0].slice(0, 4 * Math.ceil(bytes.length / 4));
  });
  return createBmpFromData(values[0].length, values.length, data, layout);
}
