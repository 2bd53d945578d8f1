import { expect, test } from 'vitest';
import { parseWorld, type ParseWorldOptions } from '../../../src/io/worlds/parse-world.js';
import { getWorldOutline, type OccupancyWorld } from '../../../src/world/world.js';
import { encodePng } from '../images/image-writers.js';
import { toAsciiRows, captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const IMAGE = Buffer.from('P2 3 2 255  0 205 254  254 254 100');
const SETTINGS = {
  image: 'map.pgm',
  resolution: 0.5,
  origin: '[1, 2, 0]',
  negate: 0,
  occupied_thresh: 0.65,
  free_thresh: 0.196,
};

function formatYaml(overrides: object = {}): string {
  const entries = Object.entries({ ...SETTINGS, ...overrides }).filter(([, value]) => value !== undefined);
  return entries.map(([key, value]) => `${key}: ${value}\n`).join('');
}

function parseMap(overrides: object, image: Uint8Array = IMAGE, options: ParseWorldOptions = {}): OccupancyWorld {
  const readFile = (name: string): Uint8Array | undefined => (name === 'map.pgm' ? image : undefined);
  return parseWorld(formatYaml(overrides), { file: 'map.yaml', readFile, ...options }) as OccupancyWorld;
}

const createRowImage = (...grays: number[]): Buffer => Buffer.from(`P2 ${grays.length} 1 255 ${grays.join(' ')}`);

test("the image's top row is the highest, and the origin is the lower left corner", () => {
  const map = parseMap({});
  expect(toAsciiRows(map)).toEqual(['..?', '#?.']);
  expect(map).toMatchObject({ resolution: 0.5, yDown: false, bounds: { minX: 1, minY: 2, maxX: 2.5, maxY: 3 } });
  expect(map.costs).toBeUndefined();
});

test.each(TEXT_ENCODINGS)('parses YAML encoded as %s', (_, encode) => {
  expect(parseWorld(encode(`# café\n${formatYaml()}`), { readFile: () => IMAGE })).toEqual(parseMap({}));
});

test.each([
  { image: '"map.pgm"', mode: '"Trinary"' },
  { resolution: '5e-1', negate: 'false' },
  { resolution: '\t"0.5" # metres' },
  { origin: '\n- 1.0\n- 2.\n- 0' },
  { origin: '[1,\u00a02,\u00a00]' },
  { saved_by: 'a tool of its own' },
])('accepts the variant %j', (overrides) => expect(parseMap(overrides)).toEqual(parseMap({})));

test('accepts capitalized keys and a preamble, but rejects a key without its colon', () => {
  const parseYaml = (text: string) => parseWorld(text, { file: 'map.yaml', readFile: () => IMAGE });
  expect(parseYaml(`Map of the hall\n${formatYaml().replace('resolution', 'Resolution')}`)).toEqual(parseMap({}));
  expect(captureError(() => parseYaml(`mode scale\n${formatYaml()}`)).message).toMatch(/^map.yaml:1: /);
});

test("gray 205 is unknown in a map saver's image, also under Humble's free_thresh of 0.25", () => {
  const humble = { free_thresh: 0.25 };
  expect(toAsciiRows(parseMap(humble, createRowImage(0, 205, 254)))).toEqual(['#?.']);
  expect(toAsciiRows(parseMap(humble, createRowImage(0, 205, 254, 255)))).toEqual(['#?..']);
  expect(toAsciiRows(parseMap(humble, Buffer.from('P2 3 1 65535 0 52685 65278')))).toEqual(['#?.']);
  expect(toAsciiRows(parseMap(humble, createRowImage(0, 205, 254), { unknown: 'free' }))).toEqual(['#..']);
});

test('gray 205 follows the thresholds in any other image', () => {
  expect(toAsciiRows(parseMap({ free_thresh: 0.25 }, createRowImage(0, 205, 230, 254)))).toEqual(['#...']);
  expect(toAsciiRows(parseMap({ free_thresh: 0.25 }, createRowImage(0, 205, 255)))).toEqual(['#..']);
  expect(toAsciiRows(parseMap({ free_thresh: 0.25, mode: 'scale' }, createRowImage(0, 205, 254)))).toEqual(['#..']);
  expect(toAsciiRows(parseMap({ free_thresh: 0.196 }, createRowImage(205, 230)))).toEqual(['?.']);
});

test.each([
  ['off', '#.'],
  ['N', '#.'],
  ['On', '.#'],
  ['y', '.#'],
])('negate accepts the YAML 1.1 boolean %s', (negate, expected) => {
  expect(toAsciiRows(parseMap({ negate }, createRowImage(0, 255)))).toEqual([expected]);
});

test('unknown space is free on request', () =>
  expect(toAsciiRows(parseMap({}, IMAGE, { unknown: 'free' }))).toEqual(['...', '#..']));

test('negate swaps dark and light', () => expect(toAsciiRows(parseMap({ negate: 1 }))).toEqual(['##?', '.##']));

test('a pixel exactly on a threshold takes the more conservative value', () => {
  expect(toAsciiRows(parseMap({ occupied_thresh: 0.6, free_thresh: 0.2 }, createRowImage(102, 103, 204, 205)))).toEqual(
    ['#??.'],
  );
});

test('thresholds are fractions of the maximum gray value', () => {
  expect(toAsciiRows(parseMap({}, Buffer.from('P2 3 1 1000 255 700 900')))).toEqual(['#?.']);
});

test('the yaw of the origin is applied', () => {
  const map = parseMap({ origin: '[-21.2, -14.9, 1.56]' });
  expect(map.origin).toEqual({ x: -21.2, y: -14.9, theta: 1.56 });
  expect(getWorldOutline(map)[1]).toEqual([expect.closeTo(-21.1838, 4), expect.closeTo(-13.4001, 4)]);
  expect(map.bounds.minX).toBeCloseTo(-22.2, 3);
});

test('scale mode converts the grays between the thresholds to costs', () => {
  const map = parseMap(
    { mode: 'scale', occupied_thresh: 0.8, free_thresh: 0.4 },
    createRowImage(255, 153, 102, 52, 51),
  );
  expect(toAsciiRows(map)).toEqual(['....#']);
  expect([...map.costs!]).toEqual([0, 0, 127, 251, 0]);
});

test('raw mode takes pixels as percentages', () => {
  const map = parseMap({ mode: 'raw' }, createRowImage(0, 50, 99, 100, 101, 255));
  expect(toAsciiRows(map)).toEqual(['...#??']);
  expect([...map.costs!.subarray(0, 3)]).toEqual([0, 127, 251]);
});

test('a pixel that is not opaque is unknown, unless it is an obstacle', () => {
  const image = encodePng(
    [
      [
        [255, 255],
        [255, 254],
        [205, 255],
        [0, 0],
      ],
    ],
    { colorType: 4, depth: 8 },
  );
  expect(toAsciiRows(parseMap({}, image))).toEqual(['.??#']);
  expect(toAsciiRows(parseMap({ mode: 'scale' }, image))).toEqual(['.?.#']);
});

test("a color's occupancy is the higher of those of its mean and its luminance", () => {
  const image = encodePng(
    [
      [
        [0, 255, 0],
        [255, 0, 30],
        [255, 150, 255],
        [250, 240, 230],
      ],
    ],
    { colorType: 2, depth: 8 },
  );
  expect(toAsciiRows(parseMap({}, image))).toEqual(['##?.']);
});

test.each([
  [{ origin: '[0, 0, -nan]' }, '3: "origin[2]" must be a finite number, not "-nan"'],
  [{ origin: '[0, .inf, 0]' }, '3: "origin[1]" must be a number from'],
  [{ origin: '[0,5, 0,5, 0]' }, '3: "origin" must be [x, y, yaw], not a list of 5'],
  [{ image: 'gone.pgm' }, '1: the map\'s image "gone.pgm" is missing'],
  [{ image: '' }, '1: "image" must be an image\'s file name'],
  [{ resolution: '0,05' }, '2: "resolution" must be a number above 0'],
  [{ resolution: 0 }, '2: "resolution" must be a number above 0'],
  [{ resolution: 1e12 }, '2: "resolution" puts the edge of the map beyond the limit'],
  [{ negate: 2 }, '4: "negate" must be 0 or 1, not 2'],
  [{ negate: 1, mode: 'raw' }, '4: "negate" is applied to a raw map by ROS 1 but not by Nav2'],
  [{ occupied_thresh: 65 }, '5: "occupied_thresh" must be a number from 0 to 1'],
  [{ free_thresh: 0.7 }, '6: "free_thresh" must be at most "occupied_thresh"'],
  [{ free_thresh: undefined }, '1: "free_thresh" is missing'],
  [{ mode: 'binary' }, '7: "mode" must be trinary, scale or raw'],
  [{ mod: 'raw' }, '7: the map has the unknown key "mod"; did you mean "mode"?'],
])('rejects %j', (overrides, message) =>
  expect(captureError(() => parseMap(overrides)).message).toContain(`map.yaml:${message}`),
);

test('throws if readFile is missing or fails', () => {
  expect(captureError(() => parseWorld(formatYaml())).message).toContain('needs its image "map.pgm"; pass `readFile`');
  const readFile = (): never => {
    throw new Error('offline');
  };
  expect(captureError(() => parseWorld(formatYaml(), { readFile }))).toMatchObject({ code: 'io-error', line: 1 });
});

test('returns or throws a RoadspanError for mutated input', () => {
  const samples = [formatYaml(), formatYaml({ mode: 'scale', origin: '\n  - 1\n  - "2"\n  - 3 # yaw' })];
  expectMutationSafety(samples, (bytes) => parseWorld(bytes, { file: 'map.yaml', readFile: () => IMAGE }));
});
