import { expect, it } from 'vitest';
import { asciiWorld, polygonWorld, randomField } from '../../../src/index.js';
import { getRaster } from '../../../src/collision/rasterize.js';
import { expectRoadspanError } from '../../support/expect.js';
import { computeOracleClearance } from '../../support/oracle.js';

it('blocks exactly the cells that an obstacle or the boundary intersects', () => {
  const createSquare = (low, high) => [
    [low, low],
    [high, low],
    [high, high],
    [low, high],
  ];
  const world = polygonWorld({
    bounds: { minX: -1, minY: 0, maxX: 16.1, maxY: 16 },
    obstacles: [
      ...randomField({ obstacles: 6 }).obstacles,
      { polygon: createSquare(1.1, 6.1), holes: [createSquare(2.1, 5.1)] },
      {
        polygon: [
          [0.05, 9.01],
          [15.03, 14.02],
          [15.03, 14.021],
        ],
      },
      { circle: [12.05, 3.05], radius: 1.71 },
      { circle: [8.1, 8.1], radius: 0.01 },
    ],
  });
  const { width, height, blocked } = getRaster(world, 0.25);
  const cell = { footprint: createSquare(1e-6, 0.25 - 1e-6) };
  const expected = blocked.map(
    (_, i) => +(computeOracleClearance(world, cell, { x: -1 + (i % width) / 4, y: Math.floor(i / width) / 4 }) <= 0),
  );
  expect([width, height]).toEqual([69, 64]);
  expect(blocked).toEqual(expected);
});

it('returns a map unchanged, and rejects a different or too fine resolution', () => {
  const map = asciiWorld(['.#'], { resolution: 0.05000000074505806 });
  expect(getRaster(map, 0.05)).toBe(map);
  expect(getRaster(randomField()).resolution).toBe(0.05);
  expectRoadspanError(() => getRaster(map, 0.1), 'invalid-argument', /0\.1.*0\.05/);
  expectRoadspanError(() => getRaster(randomField(), 1e-6), 'limit-exceeded', /`resolution`/);
});
