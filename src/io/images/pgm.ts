// Netpbm images: PGM (P2, P5), and PPM (P3, P6), which editors write when a map is saved in color.
import { describeValue } from '../../core/errors.js';
import { createFileError } from '../text/text.js';
import { checkImageSize, createTruncationError, readSample, type RasterImage } from './image.js';

const [LINE_FEED, CARRIAGE_RETURN, SPACE, HASH, ZERO] = [...'\n\r #0'].map((character) => character.charCodeAt(0));

export function readPgm(bytes: Uint8Array, file?: string): RasterImage {
  const variant = bytes[1] - ZERO;
  const isPlain = variant <= 3;
  const channels = variant % 3 === 0 ? 3 : 1;
  const header = new NumberScanner(bytes, 2, file);
  const [width, height, maxValue] = ['the width', 'the height', 'the maximum gray value'].map(
    (label) => header.readInteger(label) ?? header.fail(`the file ends before ${label}`),
  );
  checkImageSize(width, height, file);
  if (maxValue < 1 || maxValue > 65535) header.fail(`the maximum gray value must be from 1 to 65535, not ${maxValue}`);

  const depth = maxValue > 255 ? 16 : 8;
  const samples = width * height * channels;
  const minBytes = isPlain ? 2 * samples : (samples * depth) / 8;
  const start = isPlain ? header.offset : findBinaryDataStart(bytes, header.offset, minBytes);
  if (bytes.length - start < minBytes) throw createTruncationError(width, height, file);
  const excessDataMessage = `the image has more data than its ${width} × ${height} pixels; check the size in its header`;
  if (!isPlain && !bytes.subarray(start + minBytes).every((byte) => byte === 0 || isSpace(byte))) {
    throw createFileError(excessDataMessage, { file });
  }

  return {
    width,
    height,
    maxValue,
    forEachPixel(visit) {
      const scanner = new NumberScanner(bytes, start, file);
      let index = 0;
      const readNextSample = (): number => {
        const value = isPlain ? scanner.readInteger('a pixel') : readSample(bytes, start, index++, depth);
        if (value === undefined) throw createTruncationError(width, height, file);
        if (value <= maxValue) return value;
        const message = `a pixel is ${value}, above the maximum gray value of ${maxValue}`;
        throw createFileError(message, { file, line: isPlain ? scanner.line : undefined });
      };
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const first = readNextSample();
          if (channels === 1) visit(x, y, first, first, first, true);
          else visit(x, y, first, readNextSample(), readNextSample(), true);
        }
      }
      if (isPlain && scanner.readInteger('a pixel') !== undefined) scanner.fail(excessDataMessage);
    },
  };
}

// Exactly one white-space byte ends the header, since the first pixel may look like another.
function findBinaryDataStart(bytes: Uint8Array, endOfNumber: number, pixelBytes: number): number {
  const end = bytes[endOfNumber] === HASH ? findCommentEnd(bytes, endOfNumber) : endOfNumber;
  const endsInCrLf = bytes[end] === CARRIAGE_RETURN && bytes[end + 1] === LINE_FEED;
  return end + (endsInCrLf && bytes.length - end - 2 >= pixelBytes ? 2 : 1);
}

function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= 9 && byte <= CARRIAGE_RETURN);
}

function findCommentEnd(bytes: Uint8Array, from: number): number {
  let end = from;
  while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) end++;
  return end;
}

/** Scans non-negative integers separated by whitespace and comments. */
class NumberScanner {
  constructor(
    private readonly bytes: Uint8Array,
    public offset: number,
    private readonly file: string | undefined,
  ) {}

  get line(): number {
    return this.bytes.subarray(0, this.offset).reduce((line, byte) => line + +(byte === LINE_FEED), 1);
  }

  /** Returns `undefined` at the end of the file. */
  readInteger(label: string): number | undefined {
    const { bytes } = this;
    let position = this.offset;
    while (isSpace(bytes[position]) || bytes[position] === HASH)
      position = bytes[position] === HASH ? findCommentEnd(bytes, position) : position + 1;
    if (position >= bytes.length) return undefined;
    const start = position;
    let value = 0;
    while (bytes[position] >= ZERO && bytes[position] <= ZERO + 9 && value < 1e14)
      value = 10 * value + bytes[position++] - ZERO;
    this.offset = position;
    if (position === bytes.length || isSpace(bytes[position]) || bytes[position] === HASH) return value;
    const [token] = String.fromCharCode(...bytes.subarray(start, start + 20)).split(/\s/);
    return this.fail(`${label} must be a whole number below 1e15, not ${describeValue(token)}`);
  }

  fail(message: string): never {
    throw createFileError(message, { file: this.file, line: this.line });
  }
}
