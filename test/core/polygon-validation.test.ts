import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import {
  checkPath,
  createPlanner,
  deserializePlanner,
  occupancyWorld,
  parseWorld,
  polygonWorld,
  serializePlanner,
} from '../../src/index.js';
import { findOutlineError } from '../../src/core/polygon-validation.js';
import { expectRoadspanError } from '../support/expect.js';

const parseRing = (text) => text.split(' ').map((corner) => corner.split(',').map(Number));
const bounds = { minX: -9, minY: -9, maxX: 9, maxY: 9 };
const BOW_TIE = parseRing('3,1 3,0 1,1 1,0');
const SQUARE = '0,0 4,0 4,4 0,4';

describe('outlines', () => {
  it.each([
    ['corners out of order', '1,0.5 1,-0.5 -1,0.5 -1,-0.5', /crosses itself at \(0, 0\)/],
    ['a five-pointed star', '0,5 3,-4 -5,2 5,2 -3,-4', /crosses itself at \(1, 2\)/],
    ['a crossing at a corner of both', '0,0 1,1 2,2 2,0 1,1 0,2', /crosses itself at \(1, 1\)/],
    ['a crossing at a corner of one', '0,0 2,2 2,0 1,1 0,2', /crosses itself at \(1, 1\)/],
    ['two laps', `${SQUARE} ${SQUARE}`, /runs twice from \(0, 0\) toward \(4, 0\)/],
  ])('reports the location of the error for %s', (_, corners, message) =>
    expect(findOutlineError(parseRing(corners))).toMatch(message),
  );

  it.each([
    ['repeated corners', '0,0 0,0 4,0 4,4 4,4 4,4 0,4 0,0'],
    ['a closing corner that overshoots by rounding', `${SQUARE} 0.0000001,-0.0000001`],
    ['a hole cut in by a slit', `${SQUARE} 0,0 1,1 1,3 3,3 3,1 1,1`],
    ['a corner that touches a side', '0,0 4,0 4,4 2,0 0,4'],
    ['two parts that meet at a corner', '0,0 1,1 2,0 2,2 1,1 0,2'],
    ['a spike', '0,0 4,0 6,0 4,0 4,4 0,4'],
    ['a side that doubles back on itself', '0,0 3,0 1,0 4,0 4,4 0,4'],
    ['a wall of no thickness', '0,0 2,0 4,1 2,0'],
    ['a single point', '1,1 1,1 1,1 1,1'],
  ])('accepts %s in either winding and far from the origin', (_, text) => {
    const corners = parseRing(text);
    for (const each of [corners, corners.toReversed(), corners.map(([x, y]) => [x + 4e9, y - 7e9])]) {
      expect(findOutlineError(each)).toBeUndefined();
    }
  });

  it('agrees with a brute-force test of all edge pairs', () => {
    const random = new Random(4);
    const computeOrientation = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    const results = Array.from({ length: 300 }, (_, run) => {
      const count = 4 + random.nextInt(70);
      const corners = Array.from({ length: count }, (_, index) => {
        const [angle, radius] = [
          ((index + random.nextInRange(0, 0.9)) * 2 * Math.PI) / count,
          random.nextInRange(1, 5),
        ];
        return [radius * Math.cos(angle), radius * Math.sin(angle)];
      });
      if (run % 2) corners.push(...corners.splice(random.nextInt(count), 1));
      const edges = corners.map((corner, index) => [corner, corners[(index + 1) % count]]);
      const crosses = edges.some(([a, b]) =>
        edges.some(
          ([c, d]) =>
            computeOrientation(a, b, c) * computeOrientation(a, b, d) < 0 &&
            computeOrientation(c, d, a) * computeOrientation(c, d, b) < 0,
        ),
      );
      expect(findOutlineError(corners) !== undefined).toBe(crosses);
      return crosses;
    });
    expect(new Set(results).size).toBe(2);
  });

  it('rejects a self-intersection at every entry point', () => {
    const empty = polygonWorld({ bounds, obstacles: [] });
    const [robot, obstacles, poses] = [{ footprint: BOW_TIE }, [{ polygon: BOW_TIE }], [{ x: 0, y: 0 }]];
    for (const action of [
      () => checkPath(empty, poses, { robot }),
      () => checkPath(empty, poses, { obstacles }),
      () => polygonWorld({ bounds, obstacles }),
      () => polygonWorld({ bounds, obstacles: [{ polygon: parseRing(SQUARE), holes: [BOW_TIE] }] }),
      () => polygonWorld({ bounds, obstacles: [], robot }),
      () => occupancyWorld({ width: 1, height: 1, blocked: [0], robot }),
      ...['prm', 'lattice', 'astar'].map((name) => () => createPlanner(name, empty, { robot })),
    ]) {
      expectRoadspanError(action, 'invalid-argument', /crosses itself at \(2, 0\.5\)/);
    }
    const file = JSON.stringify({ kind: 'polygons', bounds, obstacles });
    expectRoadspanError(
      () => parseWorld(file),
      'invalid-file',
      /obstacles\[0\]\.polygon" crosses itself at \(2, 0\.5\)/,
    );
  });

  it.each([
    ['astar', { resolution: 0.5 }],
    ['lattice', { resolution: 0.5 }],
    ['prm', { samples: 50 }],
  ])('loads a saved %s whose world has a self-intersection', (name, options) => {
    const world = { kind: 'polygons', bounds, obstacles: [{ polygon: BOW_TIE }] };
    expect(deserializePlanner(serializePlanner(createPlanner(name, world, options))).world).toEqual(world);
  });
});
