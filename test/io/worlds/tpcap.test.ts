import { expect, test } from 'vitest';
import { parseWorld } from '../../../src/io/worlds/parse-world.js';
import type { PolygonWorld } from '../../../src/world/world.js';
import { captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const CASE = '1.5,2,7.1,-3,4.25,-0.5,2,3,4,5,5,6,5,6,6.5,-9,0,-9,1,-8,1,-8,0\n';
const parseCase = (input: string | Uint8Array) => parseWorld(input, { file: 'a.csv' }) as PolygonWorld;

test('returns the obstacles, the query, the car about its rear axle, and bounds with an 8 m margin', () => {
  const world = parseCase(CASE);
  expect(JSON.stringify(world.obstacles)).toBe(
    '[{"polygon":[[5,5],[6,5],[6,6.5]]},{"polygon":[[-9,0],[-9,1],[-8,1],[-8,0]]}]',
  );
  expect(world).toMatchObject({ start: { x: 1.5, y: 2, theta: 7.1 }, goal: { x: -3, y: 4.25, theta: -0.5 } });
  expect(world.bounds).toEqual({ minX: -11, minY: -6, maxX: 9.5, maxY: 12.25 });
  expect(world.robot.footprint.flat()).toEqual(
    [-0.929, -0.971, 3.76, -0.971, 3.76, 0.971, -0.929, 0.971].map((value) => expect.closeTo(value, 12)),
  );
});

test('accepts no obstacles, duplicate vertices and coordinates of a billion', () => {
  expect(parseCase('0,0,0,5,5,0,0').obstacles).toEqual([]);
  expect(parseCase('0,0,0,5,5,0,1,4,1,1,2,1,2,1,2,2').obstacles).toHaveLength(1);
  expect(parseCase('8700000000.125,0,0,8700000005,5,0,0').start.x).toBe(8700000000.125);
});

const ENCODINGS: typeof TEXT_ENCODINGS = [
  ...TEXT_ENCODINGS,
  ['semicolons and decimal commas', (text) => text.replaceAll(',', ';').replaceAll('.', ',')],
  ['tabs', (text) => text.replaceAll(',', '\t')],
  ['spaces', (text) => text.replaceAll(',', ' ')],
  ['padded cells', (text) => text.replaceAll(',', ', ')],
  ['quotes', (text) => text.replace(/[^,\n]+/g, '"$&"')],
  ['empty cells at the end', (text) => `${text.trim()},,\n,,,\n`],
  ['a title', (text) => `Case 3\n${text}`],
  ['a note below', (text) => `${text}end of case\n`],
  ['exponents', (text) => text.replace('1.5', '15E-1')],
];
test.each(ENCODINGS)('parses a file saved with %s', (_, encode) =>
  expect(parseCase(encode(CASE))).toEqual(parseCase(CASE)),
);

test('is detected from its content', () => expect(parseWorld(CASE)).toEqual(parseCase(CASE)));

test.each([
  [CASE.replace(',0\n', ''), 'a.csv:1: 2 obstacles with 7 corners take 23 values, but the row has 22'],
  [CASE.replace('\n', ',1'), 'the row has 24'],
  [CASE.replace(',2,3,4', ',2.5,3,4'), 'value 7, the number of obstacles, must be a whole number'],
  [CASE.replace(',2,3,4', ',2,2,5'), 'value 8, a corner count, must be a whole number of at least 3'],
  [CASE.replace('7.1', 'NaN'), 'value 3 must be a number, not "NaN"'],
  [CASE.replace('1.5', '1.5m'), 'value 1 must be a number'],
  [CASE.replace('7.1', ''), 'value 3 must be a number'],
  ['0,0,0,5,5,0,1e15', 'value 8, a corner count'],
  ['0,0,0,5,5,0,1,1e9', 'corners are over the limit'],
  ['1,2,3', 'but is missing'],
  [CASE + CASE, 'a.csv:2: a parking case is one row of numbers'],
  ['x0,y0,x1,y1\n', 'there is no row of numbers'],
  [CASE.replace('1.5', '1e13'), 'a.csv:1:'],
])('rejects %j', (text, message) => expect(captureError(() => parseCase(text)).message).toContain(message));

test('returns or throws a RoadspanError for mutated input', () => expectMutationSafety([CASE], parseCase));
