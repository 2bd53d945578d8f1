import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { computeCrc32 } from '../../../src/io/crc32.js';
import { readImage } from '../../../src/io/images/read-image.js';
import {
  encodeBmp,
  createBmpFromData,
  encodePng,
  createPngChunk,
  createPngFromStream,
  type Pixels,
} from './image-writers.js';
import { captureError, TEXT_ENCODINGS } from '../support.js';

/** Each pixel as [red, green, blue, 1 if opaque]. */
function decodePixels(input: Uint8Array | string): Pixels {
  const image = readImage(input, 'map');
  const rows: Pixels = [];
  image.forEachPixel((x, y, red, green, blue, isOpaque) => void ((rows[y] ??= [])[x] = [red, green, blue, +isOpaque]));
  return rows;
}

function createRandomPixels(width: number, height: number, channels: number, levels: number): Pixels {
  const random = new Random(width + levels);
  const sampleLevel = (): number => (random.nextInt(4) === 0 ? levels - 1 : random.nextInt(levels));
  return Array.from({ length: height }, () =>
    Array.from({ length: width }, () => Array.from({ length: channels }, sampleLevel)),
  );
}

const decodeGrays = (input: Uint8Array | string): number[][] =>
  decodePixels(input).map((row) => row.map(([gray]) => gray));
const encodeLatin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
const GRAY = { colorType: 0, depth: 8 };

describe('PGM', () => {
  const plain = 'P2\n# café\n3 # wide\n2\n100\n0 50 100\n# between rows\n7\t8 9\n';

  test.each(TEXT_ENCODINGS)('decodes P2 encoded as %s', (_, encode) => {
    expect(decodeGrays(encode(plain))).toEqual([
      [0, 50, 100],
      [7, 8, 9],
    ]);
    expect(readImage(encode(plain)).maxValue).toBe(100);
  });

  test.each([
    ['pixels that look like white space or a comment', 'P5\n#c\n3 1\n255\n\n #', [10, 32, 35]],
    ['a header in CRLF', 'P5\r\n3 1\r\n255\r\n\x01\x02\x03', [1, 2, 3]],
    ['a header in CR, then a pixel of 10', 'P5\r3 1\r255\r\n\x02\x03', [10, 2, 3]],
    ['a comment after the last number', 'P5 3 1 255#c\n\x01\x02\x03', [1, 2, 3]],
    ['a line end after the pixels', 'P5 3 1 255\n\x01\x02\x03\n', [1, 2, 3]],
    ['16 bits, high byte first', 'P5 2 1 1000\n\x03\xe8\x00\x01', [1000, 1]],
  ])('decodes P5 with %s', (_, file, row) => expect(decodeGrays(encodeLatin1(file))).toEqual([row]));

  test.each(['P3 1 1 255 1 2 3', 'P6 1 1 255\n\x01\x02\x03'])('decodes color in %j', (file) => {
    expect(decodePixels(encodeLatin1(file))).toEqual([[[1, 2, 3, 1]]]);
  });

  test.each([
    ['P2 2 1 9\n1\n10', 'map:3: a pixel is 10'],
    ['P2 2 1 9\n1\n-1', 'map:3: a pixel must be a whole number'],
    ['P2 2 1 9\n1       ', 'truncated'],
    ['P2 2 1 9\n1 2\n3', 'map:3: the image has more data'],
    ['P5 2 1 255\nabcd', 'more data'],
    ['P5 2 2 255\nabc', 'truncated'],
    ['P5 0 2 255\n', 'cannot be 0 × 2'],
    ['P5 1 1 0\n\0', 'from 1 to 65535'],
    ['P5 1 1', 'ends before the maximum gray value'],
  ])('rejects %j', (file, message) =>
    expect(captureError(() => decodePixels(encodeLatin1(file))).message).toContain(message),
  );
});

describe('PNG', () => {
  const layouts = [
    [0, 1, 1],
    [0, 2, 1],
    [0, 4, 1],
    [0, 8, 1],
    [0, 16, 1],
    [2, 8, 3],
    [2, 16, 3],
    [4, 8, 2],
    [4, 16, 2],
    [6, 8, 4],
    [6, 16, 4],
  ];
  const shapes = [
    [1, 1],
    [2, 9],
    [13, 11],
  ].flatMap(([width, height]) => [false, true].map((interlaced) => ({ width, height, interlaced })));

  test('the checksum is CRC-32', () => expect(computeCrc32(Buffer.from('123456789'))).toBe(0xcbf43926));

  test.each(layouts)('decodes color type %i at %i bits', (colorType, depth, channels) => {
    const white = 2 ** depth - 1;
    const toRgba = (pixel: number[]): number[] => [
      ...(channels < 3 ? [pixel[0], pixel[0], pixel[0]] : pixel.slice(0, 3)),
      +(channels % 2 === 1 || pixel.at(-1) === white),
    ];
    for (const { width, height, interlaced } of shapes) {
      const pixels = createRandomPixels(width, height, channels, white + 1);
      const file = encodePng(pixels, { colorType, depth, interlaced });
      expect(decodePixels(file)).toEqual(pixels.map((row) => row.map(toRgba)));
      expect(readImage(file).maxValue).toBe(white);
    }
  });

  test.each([1, 2, 4, 8])('decodes a palette at %i bits, with its first color transparent', (depth) => {
    const colors = createRandomPixels(2 ** depth, 1, 3, 256)[0];
    const chunks = [createPngChunk('PLTE', colors.flat()), createPngChunk('tRNS', [0])];
    for (const { width, height, interlaced } of shapes) {
      const pixels = createRandomPixels(width, height, 1, 2 ** depth);
      const expected = pixels.map((row) => row.map(([index]) => [...colors[index], +(index > 0)]));
      expect(decodePixels(encodePng(pixels, { colorType: 3, depth, interlaced, chunks }))).toEqual(expected);
    }
  });

  test('decodes a transparent gray or color key', () => {
    const decodeOpacity = (file: Buffer): number[] => decodePixels(file)[0].map((pixel) => pixel[3]);
    expect(decodeOpacity(encodePng([[[7], [8]]], { ...GRAY, chunks: [createPngChunk('tRNS', [0, 7])] }))).toEqual([
      0, 1,
    ]);
    const chunks = [createPngChunk('tRNS', [0, 1, 0, 2, 0, 3])];
    expect(
      decodeOpacity(
        encodePng(
          [
            [
              [1, 2, 3],
              [1, 2, 4],
            ],
          ],
          { colorType: 2, depth: 8, chunks },
        ),
      ),
    ).toEqual([0, 1]);
  });

  test('decodes a stream of many slices, stored or compressed', () => {
    const random = new Random(1);
    const data = Uint8Array.from({ length: 501 * 500 }, (_, i) => (i % 501 === 0 ? 0 : random.nextInt(200)));
    for (const level of [0, 6]) {
      const grays = decodeGrays(createPngFromStream(500, 500, deflateSync(data, { level }), GRAY));
      expect(grays[499]).toEqual([...data.subarray(-500)]);
    }
  });

  const validFile = encodePng(createRandomPixels(5, 5, 1, 256), GRAY);
  test.each([
    ['a truncated file', validFile.subarray(0, -13), 'truncated'],
    ['a changed byte', Buffer.from(validFile).fill(0, 60, 62), 'checksum'],
    ['too few rows', createPngFromStream(5, 5, deflateSync(new Uint8Array(24)), GRAY), 'less data'],
    [
      'a stream that expands far beyond the image',
      createPngFromStream(5, 5, deflateSync(new Uint8Array(5e7)), GRAY),
      'more data',
    ],
    ['an unknown filter', createPngFromStream(1, 1, deflateSync(Uint8Array.of(5, 0)), GRAY), 'filter'],
    ['no palette', encodePng([[[0]]], { colorType: 3, depth: 8 }), 'palette has only 0'],
    ['a depth that its colour type lacks', encodePng([[[0, 0, 0]]], { colorType: 2, depth: 4 }), 'header is not valid'],
  ])('rejects %s', (_, file, message) => expect(captureError(() => decodePixels(file)).message).toContain(message));
});

describe('BMP', () => {
  const unpackColor = (color: number): number[] => [color >> 16, (color >> 8) & 255, color & 255, 1];
  const createRandomValues = (levels: number): number[][] =>
    createRandomPixels(11, 3, 1, levels).map((row) => row.flat());
  const palette = [0x0a0a0a, 0x141414, 0x1e1e1e];

  test.each([1, 4, 8, 24, 32].flatMap((depth) => [false, true].map((topDown) => ({ depth, topDown }))))(
    '%o',
    (layout) => {
      const colors = layout.depth <= 8 ? createRandomPixels(2 ** layout.depth, 1, 1, 2 ** 24).flat(2) : undefined;
      const stored = createRandomValues(2 ** Math.min(layout.depth, 24));
      const expected = stored.map((row) => row.map((value) => unpackColor(colors?.[value] ?? value)));
      expect(decodePixels(encodeBmp(stored, { ...layout, palette: colors }))).toEqual(expected);
    },
  );

  test('extracts channels by their bit masks', () => {
    const masks = [0xff000000, 0xff0000, 0xff00, 0xff];
    expect(decodePixels(encodeBmp([[0xf10203ff, 0x040506fe]], { depth: 32, masks }))).toEqual([
      [
        [241, 2, 3, 1],
        [4, 5, 6, 0],
      ],
    ]);
    expect(decodePixels(encodeBmp([[0x07e0]], { depth: 16, masks: [0xf800, 0x7e0, 0x1f] }))).toEqual([
      [[0, 255, 0, 1]],
    ]);
    expect(decodePixels(encodeBmp([[0x7c00]], { depth: 16 }))).toEqual([[[255, 0, 0, 1]]]);
  });

  const rle8File = createBmpFromData(4, 2, [0, 3, 0, 1, 2, 0, 1, 0, 0, 0, 6, 1, 0, 1], {
    depth: 8,
    compression: 1,
    palette,
  });
  const rle4File = createBmpFromData(6, 1, [3, 0x12, 0, 3, 0x01, 0x20, 0, 1], { depth: 4, compression: 2, palette });
  test('decodes RLE runs and literals', () => {
    expect(decodeGrays(rle8File)).toEqual([
      [20, 20, 20, 20],
      [10, 20, 30, 10],
    ]);
    expect(decodeGrays(rle4File)).toEqual([[20, 30, 20, 10, 20, 30]]);
  });

  test.each([
    ['a truncated file', encodeBmp(createRandomValues(256), { depth: 24 }).subarray(0, -5), 'truncated'],
    ['a color beyond the palette', encodeBmp([[3]], { depth: 8, palette }), 'color index 3'],
    [
      'runs that skip pixels',
      createBmpFromData(4, 1, [2, 1, 0, 1], { depth: 8, compression: 1, palette }),
      'without a color',
    ],
    ['a JPEG inside', encodeBmp([[0]], { depth: 24, compression: 4 }), 'compression 4'],
  ])('rejects %s', (_, file, message) => expect(captureError(() => decodePixels(file)).message).toContain(message));
});

describe.each<[string, (side: number) => Uint8Array]>([
  ['P2', (side) => encodeLatin1(`P2 ${side} ${side} 255 0`)],
  ['P5', (side) => encodeLatin1(`P5 ${side} ${side} 255 0`)],
  ['PNG', (side) => createPngFromStream(side, side, deflateSync(new Uint8Array(9)), GRAY)],
  ['BMP', (side) => createBmpFromData(side, side, [0, 0, 0, 0], { depth: 24 })],
  ['BMP in runs', (side) => createBmpFromData(side, side, [0, 1], { depth: 8, compression: 1, palette: [0] })],
])('a %s header that declares more pixels than the data has', (_, createFile) => {
  test('is rejected above the size limit', () =>
    expect(captureError(() => readImage(createFile(16_385))).code).toBe('limit-exceeded'));
  test('is rejected before decoding', () =>
    expect(captureError(() => readImage(createFile(16_384))).message).toContain('truncated'));
});

test('rejects other image formats, and names the format', () => {
  expect(captureError(() => readImage(encodeLatin1('\xff\xd8\xff\xe0'), 'map.png'))).toMatchObject({
    code: 'unsupported-format',
    message: 'map.png: a JPEG image is not read; save the map as PGM, PNG or BMP',
  });
});
