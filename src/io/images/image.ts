// Types and helpers shared by the image decoders.
import { checkLimit, LIMITS } from '../../core/limits.js';
import { createFileError } from '../text/text.js';

/** Row 0 is the top. Each channel goes from 0 to the image's `maxValue`. */
export type PixelVisitor = (x: number, y: number, red: number, green: number, blue: number, isOpaque: boolean) => void;

/** An image whose size has been checked against the limit and against the bytes present. */
export interface RasterImage {
  readonly width: number;
  readonly height: number;
  /** The value of a channel in white. */
  readonly maxValue: number;
  /** Visits each pixel once, in the file's order, so that no decoded copy is held. Throws if the data is broken. */
  forEachPixel(visit: PixelVisitor): void;
}

export function checkImageSize(width: number, height: number, file: string | undefined): void {
  if (width < 1 || height < 1) throw createFileError(`an image cannot be ${width} × ${height} pixels`, { file });
  checkLimit('pixels', width * height, LIMITS.cells, { file });
}

export function createTruncationError(width: number, height: number, file: string | undefined): Error {
  return createFileError(`the image is truncated: it has too little data for ${width} × ${height} pixels`, { file });
}

export function createPaletteIndexError(index: number, colorCount: number, file: string | undefined): Error {
  return createFileError(`a pixel has color index ${index}, but the palette has only ${colorCount} entries`, { file });
}

/** Reads sample `index` of the row at byte `start`. Samples have `depth` bits, most significant first. */
export function readSample(bytes: Uint8Array, start: number, index: number, depth: number): number {
  if (depth === 8) return bytes[start + index];
  if (depth === 16) return (bytes[start + 2 * index] << 8) | bytes[start + 2 * index + 1];
  const bit = index * depth;
  return (bytes[start + (bit >>> 3)] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
}

export function toDataView(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
