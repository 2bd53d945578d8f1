// Decodes PNG images of every color type and bit depth. The header bounds all memory.
//
// No library that was tried reads all of PngSuite. fast-png 8.0 throws on basi0g01.png and other interlaced images of
// under 8 bits. upng-js 2.1 misreads basi0g01.png. pngjs 7.0 turns the transparent white of tbrn2c08.png into black,
// which in a map is an obstacle, and its Node build fills missing rows with black without an error.
import { checkLimit, LIMITS } from '../../core/limits.js';
import { createFileError } from '../text/text.js';
import { checkImageSize, createTruncationError, createPaletteIndexError, readSample, toDataView } from './image.js';
import type { PixelVisitor, RasterImage } from './image.js';
import { inflateStream, MAX_COMPRESSION_RATIO, readChunks, type PngChunks } from './png-chunks.js';

const PALETTE_TYPE = 3;
const COLOR_TYPES: Record<number, { readonly channels: number; readonly depths: readonly number[] } | undefined> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  [PALETTE_TYPE]: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

type Pass = readonly [firstX: number, firstY: number, stepX: number, stepY: number];

const ONE_PASS: readonly Pass[] = [[0, 0, 1, 1]];
const ADAM7_PASSES: readonly Pass[] = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** Reports pixel number `column` of the row that begins at byte `start` as the pixel (x, y). */
type PixelReader = (start: number, column: number, x: number, y: number) => void;

export function readPng(bytes: Uint8Array, file?: string): RasterImage {
  const chunks = readChunks(bytes, file);
  if (chunks.header.length !== 13) throw createFileError('the PNG image has no valid header', { file });
  const [width, height] = [0, 4].map((offset) => toDataView(chunks.header).getUint32(offset));
  const [depth, colorType, compression, filtering, interlacing] = chunks.header.subarray(8);
  checkImageSize(width, height, file);
  const layout = COLOR_TYPES[colorType];
  if (!layout?.depths.includes(depth) || compression !== 0 || filtering !== 0 || interlacing > 1) {
    throw createFileError(`the PNG header is not valid (color type ${colorType}, ${depth} bits)`, { file });
  }

  const pixelBits = layout.channels * depth;
  const passes = (interlacing ? ADAM7_PASSES : ONE_PASS).map(([firstX, firstY, stepX, stepY]) => {
    const columns = Math.ceil((width - firstX) / stepX);
    const rows = columns > 0 ? Math.ceil((height - firstY) / stepY) : 0;
    return { firstX, firstY, stepX, stepY, columns, rows, rowBytes: Math.ceil((columns * pixelBits) / 8) };
  });
  // Each row has one more byte, which names its filter.
  const dataBytes = passes.reduce((sum, { rows, rowBytes }) => sum + rows * (1 + rowBytes), 0);
  checkLimit('bytes of pixels', dataBytes, 5 * LIMITS.cells, { file });
  if (dataBytes > MAX_COMPRESSION_RATIO * chunks.compressed.length) throw createTruncationError(width, height, file);

  return {
    width,
    height,
    maxValue: colorType === PALETTE_TYPE ? 255 : 2 ** depth - 1,
    forEachPixel(visit) {
      const data = inflateStream(chunks.compressed, dataBytes, file);
      const readPixel =
        colorType === PALETTE_TYPE
          ? createPaletteReader(data, depth, chunks, visit, file)
          : createChannelReader(data, depth, layout.channels, chunks, visit);
      let start = 1;
      for (const { firstX, firstY, stepX, stepY, columns, rows, rowBytes } of passes) {
        for (let row = 0; row < rows; row++, start += 1 + rowBytes) {
          if (data[start - 1] > 4)
            throw createFileError('the PNG image is corrupt: a row has no valid filter', { file });
          undoFilter(data, start, rowBytes, Math.ceil(pixelBits / 8), row > 0);
          const y = firstY + row * stepY;
          for (let column = 0; column < columns; column++) readPixel(start, column, firstX + column * stepX, y);
        }
      }
    },
  };
}

function createPaletteReader(
  data: Uint8Array,
  depth: number,
  { palette, transparency }: PngChunks,
  visit: PixelVisitor,
  file: string | undefined,
): PixelReader {
  const colorCount = Math.floor(palette.length / 3);
  return (start, column, x, y) => {
    const index = readSample(data, start, column, depth);
    if (index >= colorCount) throw createPaletteIndexError(index, colorCount, file);
    const isOpaque = index >= transparency.length || transparency[index] === 255;
    visit(x, y, palette[3 * index], palette[3 * index + 1], palette[3 * index + 2], isOpaque);
  };
}

function createChannelReader(
  data: Uint8Array,
  depth: number,
  channels: number,
  { transparency }: PngChunks,
  visit: PixelVisitor,
): PixelReader {
  const hasColor = channels >= 3;
  const hasAlpha = channels % 2 === 0;
  const opaque = 2 ** depth - 1;
  // An image without alpha may name one color as transparent.
  const [transparentRed, transparentGreen, transparentBlue] = [0, 1, 2].map((channel) =>
    transparency.length === 2 * channels ? readSample(transparency, 0, hasColor ? channel : 0, 16) : -1,
  );
  return (start, column, x, y) => {
    const first = column * channels;
    const red = readSample(data, start, first, depth);
    const green = hasColor ? readSample(data, start, first + 1, depth) : red;
    const blue = hasColor ? readSample(data, start, first + 2, depth) : red;
    const isOpaque = hasAlpha
      ? readSample(data, start, first + channels - 1, depth) === opaque
      : red !== transparentRed || green !== transparentGreen || blue !== transparentBlue;
    visit(x, y, red, green, blue, isOpaque);
  };
}

/** Unfilters a scanline in place. Each byte is stored as its difference from a prediction based on its neighbors. */
function undoFilter(data: Uint8Array, start: number, rowBytes: number, pixelBytes: number, hasAbove: boolean): void {
  const filter = data[start - 1];
  if (filter === 0) return;
  for (let offset = start; offset < start + rowBytes; offset++) {
    const hasLeft = offset - start >= pixelBytes;
    const left = hasLeft ? data[offset - pixelBytes] : 0;
    const above = hasAbove ? data[offset - rowBytes - 1] : 0;
    if (filter === 1) data[offset] += left;
    else if (filter === 2) data[offset] += above;
    else if (filter === 3) data[offset] += (left + above) >> 1;
    else data[offset] += predictPaeth(left, above, hasLeft && hasAbove ? data[offset - rowBytes - 1 - pixelBytes] : 0);
  }
}

function predictPaeth(left: number, above: number, upperLeft: number): number {
  const leftError = Math.abs(above - upperLeft);
  const aboveError = Math.abs(left - upperLeft);
  const upperLeftError = Math.abs(left + above - 2 * upperLeft);
  if (leftError <= aboveError && leftError <= upperLeftError) return left;
  return aboveError <= upperLeftError ? above : upperLeft;
}
