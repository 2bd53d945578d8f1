import { expect, test } from 'vitest';
import type { Vertex } from '../../src/geometry/pose.js';
import { randomField, type RandomFieldOptions } from '../../src/world/random-field.js';
import type { PolygonObstacle } from '../../src/world/world.js';
import { captureError } from '../io/support.js';

function generatePolygons(options: RandomFieldOptions): (readonly Vertex[])[] {
  return (randomField(options).obstacles as PolygonObstacle[]).map(({ polygon }) => polygon);
}

test('is deterministic per seed, and appends obstacles for a higher count', () => {
  expect(generatePolygons({ seed: 5, obstacles: 20 }).slice(0, 10)).toEqual(generatePolygons({ seed: 5 }));
  expect(generatePolygons({ seed: 6 })).not.toEqual(generatePolygons({ seed: 5 }));
});

test('generates convex obstacles of the requested size across the bounds', () => {
  const polygons = generatePolygons({
    bounds: { minX: 100, minY: -5, maxX: 140, maxY: 5 },
    obstacles: 300,
    maxRadius: 0.5,
  });
  expect(polygons).toHaveLength(300);
  for (const polygon of polygons) {
    for (const [corner, [ax, ay]] of polygon.entries()) {
      const [[bx, by], [cx, cy]] = [1, 2].map((step) => polygon[(corner + step) % polygon.length]);
      expect((bx - ax) * (cy - by) - (by - ay) * (cx - bx)).toBeGreaterThan(0);
      expect(Math.hypot(cx - ax, cy - ay)).toBeLessThanOrEqual(1);
    }
  }
  const xs = polygons.flat().map(([x]) => x);
  expect(Math.abs(Math.min(...xs) - 100)).toBeLessThan(1);
  expect(Math.abs(Math.max(...xs) - 140)).toBeLessThan(1);
});

test('keeps the clearance at the start and the goal', () => {
  const corners = generatePolygons({
    obstacles: 500,
    start: [4, 4],
    goal: [12, 12],
    robot: { radius: 1 },
    clearance: 1,
  }).flat();
  for (const end of [4, 12])
    expect(Math.min(...corners.map(([x, y]) => Math.hypot(x - end, y - end)))).toBeGreaterThan(2);
});

test.each([
  [{ size: 0 }, '`size` must be'],
  [{ size: 1, bounds: { minX: 0, minY: 0, maxX: 1, maxY: 1 } }, '`size` cannot go with `bounds`'],
  [{ obstacles: 1e9 }, '`obstacles` must be a whole number from 0 to 250000'],
  [{ minRadius: 2, maxRadius: 1 }, '`minRadius` must be at most `maxRadius`'],
  [{ sede: 1 }, 'unknown key "sede"'],
  [{ start: [8, 8], clearance: 99 }, 'no obstacle fits'],
])('rejects %j', (options, message) =>
  expect(captureError(() => randomField(options as never)).message).toContain(message),
);
