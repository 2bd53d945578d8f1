// Decodes BMP images: indexed (uncompressed or RLE) or 16, 24 or 32 bits per pixel, in either row order.
//
// No library that was tried reads all the valid files of bmpsuite. bmp-ts 1.2 and image-in-browser 3.5 throw on
// g/pal8os2.bmp, and fast-bmp 4.0 throws on g/pal4.bmp and g/pal8rle.bmp.
import { RoadspanError } from '../../core/errors.js';
import { createFileError } from '../text/text.js';
import { checkImageSize, createTruncationError, createPaletteIndexError, readSample, toDataView } from './image.js';
import type { PixelVisitor, RasterImage } from './image.js';

const FILE_HEADER_BYTES = 14;
const OS2_HEADER_BYTES = 12;
const WINDOWS_HEADER_SIZES = [40, 52, 56, 108, 124];
const MASKS_OFFSET = 54;
const [BI_RGB, BI_RLE8, BI_RLE4, BI_BITFIELDS, BI_ALPHABITFIELDS] = [0, 1, 2, 3, 6];
const DEPTHS_BY_COMPRESSION: Record<number, readonly number[] | undefined> = {
  [BI_RGB]: [1, 2, 4, 8, 16, 24, 32],
  [BI_RLE8]: [8],
  [BI_RLE4]: [4],
  [BI_BITFIELDS]: [16, 32],
  [BI_ALPHABITFIELDS]: [16, 32],
};

interface Header {
  readonly width: number;
  readonly height: number;
  readonly isTopDown: boolean;
  readonly depth: number;
  readonly compression: number;
  readonly headerBytes: number;
  readonly pixelsStart: number;
}

/** Takes the stored value of a pixel: a palette index, or its packed channels. */
type ValueVisitor = (x: number, row: number, value: number) => void;

export function readBmp(bytes: Uint8Array, file?: string): RasterImage {
  const header = readHeader(bytes, file);
  const { width, height, depth, compression, isTopDown } = header;
  checkImageSize(width, height, file);
  const pixels = bytes.subarray(header.pixelsStart);
  const isRle = compression === BI_RLE8 || compression === BI_RLE4;
  const rowBytes = 4 * Math.ceil((width * depth) / 32);
  // A run takes two bytes for at most 255 pixels.
  const minBytes = height * (isRle ? 2 * Math.ceil(width / 255) : rowBytes);
  if (pixels.length < minBytes) throw createTruncationError(width, height, file);

  return {
    width,
    height,
    maxValue: 255,
    forEachPixel(visit) {
      const visitRow: PixelVisitor = isTopDown
        ? visit
        : (x, row, red, green, blue, isOpaque) => visit(x, height - 1 - row, red, green, blue, isOpaque);
      const visitValue =
        depth <= 8
          ? createPaletteVisitor(bytes, header, visitRow, file)
          : createBitfieldVisitor(bytes, header, visitRow);
      if (isRle) return decodeRle(pixels, header, visitValue, file);
      for (let row = 0; row < height; row++) {
        for (let x = 0; x < width; x++) visitValue(x, row, readPixelValue(pixels, row * rowBytes, x, depth));
      }
    },
  };
}

function readHeader(bytes: Uint8Array, file: string | undefined): Header {
  const view = toDataView(bytes);
  const headerBytes = bytes.length < FILE_HEADER_BYTES + 4 ? Infinity : view.getUint32(FILE_HEADER_BYTES, true);
  if (FILE_HEADER_BYTES + headerBytes > bytes.length) throw createFileError('the BMP header is truncated', { file });
  const createUnsupportedError = (feature: string): Error =>
    new RoadspanError('unsupported-format', `a BMP image with ${feature} is not read; save it as PNG`, { file });
  const isOs2 = headerBytes === OS2_HEADER_BYTES;
  if (!isOs2 && !WINDOWS_HEADER_SIZES.includes(headerBytes))
    throw createUnsupportedError(`a header of ${headerBytes} bytes`);

  const width = isOs2 ? view.getUint16(18, true) : view.getInt32(18, true);
  const signedHeight = isOs2 ? view.getUint16(20, true) : view.getInt32(22, true);
  const depth = view.getUint16(isOs2 ? 24 : 28, true);
  const compression = isOs2 ? BI_RGB : view.getUint32(30, true);
  if (!DEPTHS_BY_COMPRESSION[compression]?.includes(depth))
    throw createUnsupportedError(`${depth} bits a pixel and compression ${compression}`);
  const pixelsStart = view.getUint32(10, true);
  const masksEnd = compression < BI_BITFIELDS ? 0 : MASKS_OFFSET + (compression === BI_BITFIELDS ? 12 : 16);
  if (pixelsStart < Math.max(FILE_HEADER_BYTES + headerBytes, masksEnd)) {
    throw createFileError('the BMP image is corrupt: its pixels start inside its header', { file });
  }
  return {
    width,
    height: Math.abs(signedHeight),
    isTopDown: signedHeight < 0,
    depth,
    compression,
    headerBytes,
    pixelsStart,
  };
}

function readPixelValue(pixels: Uint8Array, start: number, x: number, depth: number): number {
  if (depth <= 8) return readSample(pixels, start, x, depth);
  const first = start + x * (depth >> 3);
  let value = 0;
  for (let offset = first + (depth >> 3) - 1; offset >= first; offset--) value = (value << 8) | pixels[offset];
  return value;
}

function createPaletteVisitor(
  bytes: Uint8Array,
  header: Header,
  visit: PixelVisitor,
  file: string | undefined,
): ValueVisitor {
  const palette = bytes.subarray(FILE_HEADER_BYTES + header.headerBytes, header.pixelsStart);
  const entryBytes = header.headerBytes === OS2_HEADER_BYTES ? 3 : 4;
  const colorCount = Math.floor(palette.length / entryBytes);
  return (x, row, index) => {
    if (index >= colorCount) throw createPaletteIndexError(index, colorCount, file);
    const offset = index * entryBytes;
    visit(x, row, palette[offset + 2], palette[offset + 1], palette[offset], true);
  };
}

function createBitfieldVisitor(
  bytes: Uint8Array,
  { compression, depth, headerBytes }: Header,
  visit: PixelVisitor,
): ValueVisitor {
  const readMask = (channel: number): number => toDataView(bytes).getInt32(MASKS_OFFSET + 4 * channel, true);
  const defaultMasks = depth === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const [red, green, blue] = compression === BI_RGB ? defaultMasks : [0, 1, 2].map(readMask);
  // Without a mask for it, the fourth byte is padding, and usually 0.
  const alpha =
    compression === BI_ALPHABITFIELDS || (compression === BI_BITFIELDS && headerBytes >= 56) ? readMask(3) : 0;
  const extractChannel = (value: number, mask: number): number =>
    mask === 0 ? 0 : Math.round((255 * ((value & mask) >>> 0)) / (mask >>> 0));
  return (x, row, value) =>
    visit(
      x,
      row,
      extractChannel(value, red),
      extractChannel(value, green),
      extractChannel(value, blue),
      (value & alpha) === alpha,
    );
}

/**
 * Decodes (count, value) pairs. Count 0 is an escape: 0 ends the row, 1 the image, 2 is a delta, and more is a literal
 * count.
 */
function decodeRle(pixels: Uint8Array, header: Header, visit: ValueVisitor, file: string | undefined): void {
  const { width, height, depth } = header;
  let offset = 0;
  for (let row = 0, x = 0; row < height - 1 || x < width;) {
    if (offset + 2 > pixels.length) throw createTruncationError(width, height, file);
    const isRun = pixels[offset] > 0;
    const count = isRun ? pixels[offset] : pixels[offset + 1];
    const start = isRun ? offset + 1 : offset + 2;
    offset += isRun || count === 0 ? 2 : 2 + 2 * Math.ceil((count * depth) / 16);
    if (!isRun && count <= 2) {
      if (count !== 0 || x < width) throw createFileError('the BMP image leaves some pixels without a color', { file });
      row++;
      x = 0;
      continue;
    }
    if (offset > pixels.length) throw createTruncationError(width, height, file);
    // Some writers pad a row beyond its width.
    for (let i = 0; i < count && x < width; i++) {
      visit(x++, row, readSample(pixels, start, isRun ? i % (8 / depth) : i, depth));
    }
  }
}
