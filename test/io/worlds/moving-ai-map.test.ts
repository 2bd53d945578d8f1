import { expect, test } from 'vitest';
import { parseWorld } from '../../../src/io/worlds/parse-world.js';
import { asciiWorld, occupancyWorld } from '../../../src/world/occupancy-world.js';
import { getCellIndex, type OccupancyWorld } from '../../../src/world/world.js';
import { toAsciiRows, captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const MAP = 'type octile\nheight 2\nwidth 4\nmap\n.GS@\nOTW.\n';
const ROWS = ['...#', '###.'];
const parseMap = (input: string | Uint8Array) => parseWorld(input, { file: 'a.map' }) as OccupancyWorld;

test('equals the ASCII world of the same rows, with cell centers at integer coordinates', () => {
  const map = parseMap(MAP);
  expect(map).toEqual(asciiWorld(ROWS));
  expect(map).toMatchObject({ resolution: 1, yDown: true, unitless: true });
  expect([getCellIndex(map, 3, 1), getCellIndex(map, 2.51, 0.51), getCellIndex(map, 2.49, 0.49)]).toEqual([7, 7, 2]);
});

test('only maps without a cell size are unitless, and a copy stays so', () => {
  expect(asciiWorld(ROWS, { resolution: 1 })).not.toHaveProperty('unitless');
  expect(occupancyWorld({ width: 1, height: 1, blocked: [0] })).not.toHaveProperty('unitless');
  expect(occupancyWorld({ ...parseMap(MAP) }).unitless).toBe(true);
});

test.each([
  ...TEXT_ENCODINGS,
  ['capitals', (text) => text.toUpperCase()],
  ['small letters', (text) => text.toLowerCase()],
  ['tabs', (text) => text.replaceAll(' ', '\t')],
  ['blank lines', (text) => `\n${text.replaceAll('\n', '\n\n')}`],
  ['width first', (text) => text.replace('height 2\nwidth 4', 'width 4\nheight 2')],
  ['a comment above', (text) => `# a map\n${text}`],
] as typeof TEXT_ENCODINGS)('parses a file saved with %s, with or without a file name', (_, encode) => {
  expect(toAsciiRows(parseMap(encode(MAP)))).toEqual(ROWS);
  expect(toAsciiRows(parseWorld(encode(MAP)) as OccupancyWorld)).toEqual(ROWS);
});

test('skips a preamble', () => expect(toAsciiRows(parseMap(`Height map of the yard\n${MAP}`))).toEqual(ROWS));

test.each([
  ['octile', 'hex grid', 'unsupported-format', "a.map:1: the map's type is"],
  ['.GS@', '.GS', 'invalid-file', "a.map:5: this row has 3 cells, but the map's width is 4"],
  ['OTW.', 'OTW..', 'invalid-file', 'a.map:6: this row has 5 cells'],
  ['OTW.\n', '', 'invalid-file', 'a.map:5: the map ends after 1 of its 2 rows'],
  ['OTW.\n', 'OTW.\n....', 'invalid-file', 'a.map:7: the map has more rows'],
  ['OTW.', 'OT#.', 'invalid-file', 'a.map:6: "#" at x = 2 is not a terrain character'],
  ['OTW.', 'OTĮ.', 'invalid-file', 'a.map:6: "Į" at x = 2'],
  ['octile', 'octile-corner', 'unsupported-format', 'a.map:1: the map\'s type is "octile-corner"'],
  ['height 2\n', '', 'invalid-file', 'a.map:3: the height is missing'],
  ['height 2', 'height 0', 'invalid-file', 'a.map:2: the height must be a whole number of at least 1'],
  ['height 2', 'width 2', 'invalid-file', 'a.map:3: the width is given twice'],
  ['map\n', '', 'invalid-file', 'a.map:4: ".GS@" does not belong in the header'],
  ['map\n.GS@\nOTW.\n', '', 'invalid-file', 'a.map:3: the file ends before the line "map"'],
  ['2\nwidth 4', '16385\nwidth 16384', 'limit-exceeded', 'a.map:4: 268,451,840 cells'],
  ['height 2', 'height 60000000', 'invalid-file', 'a.map:6: the map ends after 2 of its 60000000 rows'],
])('rejects %j changed to %j', (from, to, code, message) => {
  expect(captureError(() => parseMap(MAP.replace(from, to)))).toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});

test('returns or throws a RoadspanError for mutated input', () => expectMutationSafety([MAP], parseMap));
