import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseWorld } from '../../../src/io/worlds/parse-world.js';
import { worldToJson } from '../../../src/io/worlds/world-json.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { randomField } from '../../../src/world/random-field.js';
import { captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const TEXT = `{ "$schema": "world.schema.json", "name": "café", "description": null,
  "bounds": { "minX": 0, "minY": 0, "maxX": 1.6e1, "maxY": 16 },
  "obstacles": [
    { "polygon": [[2, 2], [8, 2], [4, 6]], "holes": [[[4, 3], [5, 3], [4, 4]]] },
    { "circle": [10, 9], "radius": 1.5 }
  ],
  "robot": { "radius": 0.2 },
  "start": [1, 1, 0],
  "goal": { "x": 15, "y": 15 }
}
`;
const WORLD = polygonWorld(JSON.parse(TEXT));

test.each(TEXT_ENCODINGS)('a world encoded as %s is detected by its name or its content', (_, encode) => {
  expect(parseWorld(encode(TEXT), { file: 'W.JSON' })).toEqual(WORLD);
  expect(parseWorld(encode(TEXT))).toEqual(WORLD);
});

test.each([
  ['"obstacles"', '"obstacels"', '3: the world has the unknown key "obstacels"; did you mean "obstacles"?'],
  ['"holes"', '"Holes"', '4: "obstacles[0]" has the unknown key "Holes"; did you mean "holes"?'],
  ['[8, 2]', '[8, "2"]', '4: "obstacles[0].polygon[1][1]" must be a number from -1e+12 to 1e+12, not "2"'],
  ['1.5', '1e999', '5: "obstacles[1].radius" must be a number above 0 and at most 1e+12, not Infinity'],
  [', "radius": 1.5', '', '5: "obstacles[1].radius" is missing'],
  ['1.6e1', '-1', '2: "bounds.maxX" must be above minX (0), not -1'],
  ['"robot"', '"obstacles": [], "robot"', '7: the key "obstacles" appears twice; keep one'],
  ['0.2', 'NaN', '7: this is not valid JSON: invalid symbol at "NaN },"'],
])('with %s changed to %s, the error names the line', (from, to, message) => {
  const error = captureError(() => parseWorld(TEXT.replace(from, to), { file: 'w.json' }));
  expect(error).toMatchObject({ code: 'invalid-file', file: 'w.json', message: `w.json:${message}` });
});

test.each([
  ['P5 1 1 255 x', 'map.pgm', "give the map's .yaml file"],
  ['hello', 'map.txt', 'a polygon world or an OccupancyGrid (.json), a ROS map (.yaml)'],
  ['', 'map', 'the file is empty'],
])('rejects %j in %s', (content, file, message) => {
  expect(captureError(() => parseWorld(Buffer.from(content), { file })).message).toContain(message);
});

test('validates the options', () => {
  expect(captureError(() => parseWorld(TEXT, { unknown: 'open' as never })).message).toContain(
    '`unknown` must be one of',
  );
});

test('a polygon world round-trips through JSON', () => {
  for (const world of [WORLD, randomField({ seed: 3 }), randomField({ obstacles: 0 })]) {
    expect(parseWorld(worldToJson(world))).toEqual(world);
    expect(polygonWorld(JSON.parse(worldToJson(world)))).toEqual(world);
  }
  expect(captureError(() => worldToJson(asciiWorld(['.']) as never)).code).toBe('invalid-argument');
});

test('returns or throws a RoadspanError for mutated input', () =>
  expectMutationSafety([TEXT], (bytes) => parseWorld(bytes, { file: 'w.json' })));

const ENVIRONMENTS = new URL('../../../environments/', import.meta.url);
test.each(readdirSync(ENVIRONMENTS).filter((file) => file.endsWith('.json')))('%s has a robot and a query', (file) => {
  const world = parseWorld(readFileSync(new URL(file, ENVIRONMENTS)), { file });
  expect(Object.keys(world)).toEqual(expect.arrayContaining(['robot', 'start', 'goal']));
});
