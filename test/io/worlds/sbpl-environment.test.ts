import { expect, test } from 'vitest';
import { parseWorld } from '../../../src/io/worlds/parse-world.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { getCellIndex, type OccupancyWorld } from '../../../src/world/world.js';
import { toAsciiRows, captureError, expectMutationSafety, TEXT_ENCODINGS } from '../support.js';

const CFG = `discretization(cells): 3 2
obsthresh: 254
cost_inscribed_thresh: 253
cost_possibly_circumscribed_thresh: 128
cellsize(meters): 0.5
nominalvel(mpersecs): 1.0
timetoturn45degsinplace(secs): 2.0
start(meters,rads): 0.2 0.3 1.5
end(meters,rads): 1.25 0.75 0
environment:
0 254 252
253 255 7
`;
const parseEnvironment = (input: string | Uint8Array) => parseWorld(input, { file: 'a.cfg' }) as OccupancyWorld;

test('returns blocked cells at or above the inscribed threshold, costs below it, and the query', () => {
  const map = parseEnvironment(CFG);
  expect(toAsciiRows(map)).toEqual(['.#.', '##.']);
  expect([...map.costs]).toEqual([0, 0, 252, 0, 0, 7]);
  expect(map).toMatchObject({ resolution: 0.5, yDown: false, bounds: { minX: 0, minY: 0, maxX: 1.5, maxY: 1 } });
  expect(map).toMatchObject({ start: { x: 0.2, y: 0.3, theta: 1.5 }, goal: { x: 1.25, y: 0.75, theta: 0 } });
  expect(map).not.toHaveProperty('unitless');
});

test('skips a preamble', () =>
  expect(parseEnvironment(`Our lab, second floor\n${CFG}`)).toEqual(parseEnvironment(CFG)));

test('a declared heading count must match that of the primitives', () => {
  const map = parseEnvironment(CFG.replace('obsthresh', 'NumThetaDirs: 32\nobsthresh'));
  expect(map).toEqual({ ...parseEnvironment(CFG), headings: 32 });
  expect(captureError(() => createLattice(map)).message).toContain('is for 32 headings, but `primitives` has 16');
  expect(createLattice({ ...map, headings: 16 }).name).toBe('lattice');
});

test('blocks cells from the lower threshold, and clamps costs to 252', () => {
  const binary = parseEnvironment(CFG.replace('obsthresh: 254', 'obsthresh: 1'));
  expect(toAsciiRows(binary)).toEqual(['.##', '###']);
  expect(binary).not.toHaveProperty('costs');
  expect([...parseEnvironment(CFG.replace(/thresh: 25\d/g, 'thresh: 255')).costs]).toEqual([0, 252, 252, 252, 0, 7]);
});

test.each([
  [0.025, 0.35, 0.3, 13, 11],
  [0.025, 0.25, 0.5, 10, 20],
  [0.1, 0.3, 0.7, 2, 6],
])('with cells of %d, the goal (%d, %d) on their edges is in cell (%i, %i)', (size, x, y, column, row) => {
  const header = CFG.slice(0, CFG.indexOf('0 254 252'));
  const map = parseEnvironment(
    header.replace('3 2', '30 30').replace('0.5', `${size}`).replace('1.25 0.75', `${x} ${y}`) + '0 '.repeat(900),
  );
  expect(getCellIndex(map, map.goal.x, map.goal.y)).toBe(30 * row + column);
});

test.each([
  ...TEXT_ENCODINGS,
  ['capitals', (text) => text.toUpperCase()],
  ['tabs', (text) => text.replaceAll(' ', '\t')],
  ['one line', (text) => text.replaceAll('\n', ' ')],
  ['no space after colons', (text) => text.replaceAll(': ', ':')],
  ['exponents', (text) => text.replace('0.5', '5E-1').replace('252', '2.52e+02')],
  ['comments', (text) => `# lab\n${text.replaceAll('\n', ' # note\n')}`],
  ['decimal commas', (text) => text.replaceAll('.', ',')],
] as typeof TEXT_ENCODINGS)('parses a file saved with %s, with or without a file name', (_, encode) => {
  expect(parseEnvironment(encode(CFG))).toEqual(parseEnvironment(CFG));
  expect(parseWorld(encode(CFG))).toEqual(parseEnvironment(CFG));
});

test.each([
  [' 7\n', '\n', 'invalid-file', 'a.cfg:12: the file ends after 5 of the 3 × 2 = 6 cells'],
  [' 7\n', ' 7\n\n0', 'invalid-file', 'a.cfg:14: there are more than the 3 × 2 = 6 cells'],
  [' 7\n', ' 256', 'invalid-file', 'a.cfg:12: a cell must be a whole number from 0 to 255, not "256"'],
  ['0 254', '-1 254', 'invalid-file', 'a.cfg:11: a cell must be'],
  [
    'obsthresh',
    'obstresh',
    'invalid-file',
    'a.cfg:2: "obstresh:" is not a setting of an SBPL environment; did you mean "obsthresh:"?',
  ],
  ['cellsize(meters): 0.5\n', '', 'invalid-file', '"cellsize(meters):" is missing'],
  ['0.5', '0', 'invalid-file', 'a.cfg:5: "cellsize" must be a number above 0'],
  ['0.3 1.5', '0.3', 'invalid-file', 'a.cfg:8: each of the 3 values of "start(meters,rads):" must be a number'],
  ['cost_inscribed_thresh', 'obsthresh', 'invalid-file', 'a.cfg:3: "obsthresh:" is given twice'],
  ['3 2', '20000 20000', 'limit-exceeded', 'a.cfg:1: 400,000,000 cells'],
  ['3 2', '16000 16000', 'invalid-file', 'ends after 6 of'],
  ['start(meters,rads)', 'start(cells)', 'unsupported-format', 'a.cfg:8: this SBPL environment is for 2-D search'],
  [CFG, '[problem]\nname = Maze\n', 'unsupported-format', 'OMPL.app'],
])('rejects %j changed to %j', (from, to, code, message) => {
  expect(captureError(() => parseEnvironment(CFG.replace(from, to)))).toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});

test('returns or throws a RoadspanError for mutated input', () => expectMutationSafety([CFG], parseEnvironment));
