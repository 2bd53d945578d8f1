import { expect, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { polygonWorld } from '../../src/world/polygon-world.js';
import { captureError } from '../io/support.js';

const bounds = { minX: 0, minY: 0, maxX: 9, maxY: 9 };
const createTriangle = (): [number, number][] => [
  [1, 1],
  [2, 1],
  [1, 2],
];

test('accepts poses as lists or objects, with or without a heading', () => {
  expect(
    polygonWorld({ bounds, obstacles: [], start: [1, 2], goal: { x: 3, y: 4, theta: 5 }, name: 'a' }),
  ).toStrictEqual({
    kind: 'polygons',
    bounds,
    obstacles: [],
    start: { x: 1, y: 2 },
    goal: { x: 3, y: 4, theta: 5 },
  });
});

test('copies its input', () => {
  const ring = createTriangle();
  const spec = { bounds: { ...bounds }, obstacles: [{ polygon: ring, holes: [ring] }], robot: { footprint: ring } };
  const world = polygonWorld(spec);
  const before = structuredClone(world);
  ring[0][0] = spec.bounds.maxX = 7;
  expect(world).toEqual(before);
});

test('accepts a world as a spec', () => {
  const world = polygonWorld({ bounds, obstacles: [{ circle: [1, 1], radius: 1 }] });
  expect(polygonWorld({ ...world, start: [1, 2, 3] })).toEqual({ ...world, start: { x: 1, y: 2, theta: 3 } });
});

test.each([
  [{ obstacles: undefined }, '`obstacles` is missing'],
  [{ obstacle: [] }, 'did you mean `obstacles`?'],
  [{ bounds: [0, 0, 9, 9] }, '`bounds` must be { minX, minY, maxX, maxY }'],
  [{ bounds: { ...bounds, maxY: 0 } }, '`bounds.maxY` must be above minY'],
  [{ obstacles: [null] }, '`obstacles[0]` must be { polygon, holes } or { circle, radius }, not null'],
  [{ obstacles: new Array(1) }, '`obstacles[0]` is missing'],
  [{ obstacles: [{}] }, 'must have a polygon or a circle'],
  [{ obstacles: [{ polygon: createTriangle().slice(1) }] }, 'at least 3 corners'],
  [{ obstacles: [{ polygon: [...createTriangle(), [NaN, 0]] }] }, '`obstacles[0].polygon[3][0]` must be a number'],
  [
    { obstacles: [{ polygon: createTriangle(), holes: createTriangle() }] },
    '`obstacles[0].holes[0]` must be a list of at least 3',
  ],
  [{ obstacles: [{ polygon: createTriangle(), radius: 1 }] }, 'belongs to a circle'],
  [{ obstacles: [{ circle: [1, 1], radius: 1, holes: [] }] }, 'belongs to a polygon'],
  [{ obstacles: [{ circle: [1, 1, 1], radius: 1 }] }, '`obstacles[0].circle` must be [x, y]'],
  [{ obstacles: [{ circle: [1, 1], radius: -1 }] }, '`obstacles[0].radius` must be a number above 0'],
  [{ robot: { radius: 1, footprint: createTriangle() } }, 'a radius or a footprint, and not both'],
  [{ robot: { radius: -1 } }, '`robot.radius` must be a number from 0'],
  [{ start: [1] }, '`start` must be [x, y]'],
  [{ goal: { x: 1, y: 1, yaw: 2 } }, '`goal` has the unknown key "yaw"'],
])('rejects %j', (change, message) => {
  expect(captureError(() => polygonWorld({ bounds, obstacles: [], ...change } as never)).message).toContain(message);
});

test.each([
  { obstacles: [{ polygon: createTriangle() }, { polygon: new Array(LIMITS.vertices - 2) }] },
  { obstacles: [], robot: { footprint: new Array(LIMITS.footprintVertices + 1) } },
])('checks the vertex limit before reading vertices (%#)', (spec) => {
  expect(captureError(() => polygonWorld({ bounds, ...spec })).code).toBe('limit-exceeded');
});
