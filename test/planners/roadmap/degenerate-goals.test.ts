import { expect, test } from 'vitest';
import { checkPath, createPlanner, dubinsPath, polygonWorld } from '../../../src/index.js';

const bounds = { minX: 0, minY: 0, maxX: 10, maxY: 10 };

test.each([{ goalHeading: 'any' }, { headingTolerance: Math.PI }])(
  'a goal that fits only at its own heading is still reached with %o',
  (options) => {
    const toWorldPoint = (u, v) => [
      5 + u * Math.cos(0.3) - v * Math.sin(0.3),
      5 + u * Math.sin(0.3) + v * Math.cos(0.3),
    ];
    const wall = { polygon: [toWorldPoint(-3, 0.50001), toWorldPoint(3, 0.50001), toWorldPoint(0, 2)] };
    const footprint = [
      [-1, -0.5],
      [1, -0.5],
      [1, 0.5],
      [-1, 0.5],
    ];
    const planner = createPlanner('prm', polygonWorld({ bounds, obstacles: [wall] }), {
      space: 'se2',
      samples: 20,
      robot: { footprint },
    });
    const result = planner.plan({ x: 5, y: 2, theta: 0.3 }, { x: 5, y: 5, theta: 0.3 }, options);
    expect(result.status).toBe('solved');
  },
);

test('samples a forward curve of negligible length without reversing', () => {
  const path = dubinsPath({ x: 1, y: 1, theta: 0 }, { x: 1, y: 1, theta: 9e-11 }, 4);
  const options = { turningRadius: 4, reverse: false };
  expect(checkPath(polygonWorld({ bounds, obstacles: [] }), path.sample(path.length / 2), options).ok).toBe(true);
});
