import { expect, test } from 'vitest';
import { asciiWorld, occupancyWorld } from '../../src/world/occupancy-world.js';
import { toAsciiRows, captureError } from '../io/support.js';

const SPEC = { width: 3, height: 2, blocked: [0, 1, 2, true, false, 100] };

test('centers cell (x, y) at (x, y) × resolution by default', () => {
  expect(occupancyWorld(SPEC).bounds).toEqual({ minX: -0.5, minY: -0.5, maxX: 2.5, maxY: 1.5 });
  expect(occupancyWorld({ ...SPEC, resolution: 4 }).origin).toEqual({ x: -2, y: -2, theta: 0 });
});

test('treats nonzero values as blocked and preserves 2 as unknown', () =>
  expect(toAsciiRows(occupancyWorld(SPEC))).toEqual(['.#?', '#.#']));

test('computes the bounds of a rotated map', () => {
  const { bounds } = occupancyWorld({ ...SPEC, origin: [10, 20, Math.PI / 2] });
  expect(bounds).toEqual({ minX: 8, minY: 20, maxX: 10, maxY: 23 });
});

test('copies its input, and accepts a world as a spec', () => {
  const cells = Uint8Array.of(0, 1);
  const world = occupancyWorld({ width: 2, height: 1, blocked: cells, costs: cells, start: [0, 0] });
  cells.fill(9);
  expect([...world.blocked, ...world.costs!]).toEqual([0, 1, 0, 1]);
  expect(occupancyWorld({ ...world, yDown: true })).toEqual({ ...world, yDown: true });
});

test.each([
  [{ width: 1.5 }, '`width` must be a whole number'],
  [{ width: 20_000, height: 20_000 }, '400,000,000 cells are over the limit'],
  [{ height: 3 }, '`blocked` has 6 values, but 3 × 3 cells need 9'],
  [{ blocked: '......' }, '`blocked` must be an array'],
  [{ blocked: [0, 0, NaN, 0, 0, 0] }, '`blocked[2]` must be a number'],
  [{ costs: [0, 253, 0, 0, 0, 0] }, '`costs[1]` must be a whole number from 0 to 252'],
  [{ costs: [0, 0, 0.5, 0, 0, 0] }, '`costs[2]` must be a whole number'],
  [{ resolution: 0 }, '`resolution` must be a number above 0'],
  [{ resolution: 1e-20, origin: [1, 1] }, 'too small'],
  [{ resolutoin: 1 }, 'did you mean `resolution`?'],
  [{ bounds: {} }, 'unknown key "bounds"'],
])('rejects %j', (change, message) => {
  expect(captureError(() => occupancyWorld({ ...SPEC, ...change } as never)).message).toContain(message);
});

test('puts the first row of an ASCII map at y = 0, with yDown set', () => {
  const world = asciiWorld(['#..', '..#'], { resolution: 2, goal: [2, 0] });
  expect([...world.blocked]).toEqual([1, 0, 0, 0, 0, 1]);
  expect(world).toMatchObject({ width: 3, height: 2, resolution: 2, yDown: true, goal: { x: 2, y: 0 } });
});

test.each([
  [[], '`rows` must be a list of at least one string'],
  [[''], '`rows[0]` is empty'],
  [['..', '.'], '`rows[1]` has 1 cells, but the first row has 2'],
  [['.x'], '`rows[0]` has "x" at x = 1'],
])('rejects the ASCII rows %j', (rows, message) =>
  expect(captureError(() => asciiWorld(rows)).message).toContain(message),
);
