// Detects an image's format from its content, since file extensions are often wrong.
import { RoadspanError } from '../../core/errors.js';
import { checkFileInput, decodeText, peekText, type FileInput } from '../text/text.js';
import { readBmp } from './bmp.js';
import type { RasterImage } from './image.js';
import { readPgm } from './pgm.js';
import { readPng } from './png.js';

interface ImageFormat {
  readonly name: string;
  /** Matches the first bytes, each taken as one character. */
  readonly signature: RegExp;
  readonly read?: (bytes: Uint8Array, file?: string) => RasterImage;
}

const IMAGE_FORMATS: readonly ImageFormat[] = [
  { name: 'PGM', signature: /^P[2356][\s#]/, read: readPgm },
  { name: 'PNG', signature: /^\x89PNG/, read: readPng },
  { name: 'BMP', signature: /^BM/, read: readBmp },
  { name: 'PBM', signature: /^P[14][\s#]/ },
  { name: 'JPEG', signature: /^\xff\xd8\xff/ },
  { name: 'GIF', signature: /^GIF8/ },
  { name: 'TIFF', signature: /^(II\*|MM.\*)/ },
];

export function isImage(input: FileInput): boolean {
  return detectImageFormat(input) !== undefined;
}

export function readImage(input: FileInput, file?: string): RasterImage {
  checkFileInput(input, file);
  // A plain PGM is text, so it may use any text encoding.
  const isText = typeof input === 'string' || (!isImage(input) && /^P[23]\s/.test(peekText(input)));
  const bytes = isText ? new TextEncoder().encode(decodeText(input, file).trimStart()) : (input as Uint8Array);
  const format = detectImageFormat(bytes);
  if (format?.read) return format.read(bytes, file);
  const problem = format
    ? `a ${format.name} image is not read`
    : bytes.length
      ? 'this is not an image'
      : 'the file is empty';
  throw new RoadspanError('unsupported-format', `${problem}; save the map as PGM, PNG or BMP`, { file });
}

function detectImageFormat(input: FileInput): ImageFormat | undefined {
  const start = typeof input === 'string' ? input.slice(0, 4) : String.fromCharCode(...input.subarray(0, 4));
  return IMAGE_FORMATS.find(({ signature }) => signature.test(start));
}
