import { expect, it } from 'vitest';
import { createCustomPrm } from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';

const getEuclideanDistance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
const CENTER = [0.5, 0.5, 0.5, 0.5];

/** The unit cube in four dimensions, round a ball of radius 0.35. */
const cube = {
  dimension: 4,
  sample: (random) => CENTER.map(() => random()),
  distance: getEuclideanDistance,
  motionFree(a, b) {
    const along =
      a.reduce((sum, value, i) => sum + (CENTER[i] - value) * (b[i] - value), 0) / getEuclideanDistance(a, b) ** 2;
    const t = Math.min(1, Math.max(0, along || 0));
    return (
      getEuclideanDistance(
        CENTER,
        a.map((value, i) => value + t * (b[i] - value)),
      ) > 0.35
    );
  },
};
const getWrappedDistance = (a, b) => Math.min(Math.abs(a - b), 1 - Math.abs(a - b));
const torus = {
  dimension: 2,
  sample: (random) => [random(), random()],
  distance: (a, b) => Math.hypot(getWrappedDistance(a[0], b[0]), getWrappedDistance(a[1], b[1])),
  motionFree: () => true,
};
const uphill = { ...torus, directed: true, distance: (a, b) => getEuclideanDistance(a, b) + 0.8 * (b[1] - a[1]) };

it('plans around an obstacle between the exact states', () => {
  const [start, goal] = [
    [0.1, 0.1, 0.1, 0.1],
    [0.9, 0.9, 0.9, 0.9],
  ];
  const planner = createCustomPrm(cube, { samples: 600 });
  const { path } = planner.plan(start, goal);
  const states = path.sample(0.005);
  expect([states[0], states.at(-1)]).toEqual([start, goal]);
  expect(Math.min(...states.map((state) => getEuclideanDistance(state, CENTER)))).toBeGreaterThan(0.35);
  const shortestLength = 2 * Math.sqrt(0.8 ** 2 - 0.35 ** 2) + 0.7 * Math.asin(0.35 / 0.8);
  expect(path.length / shortestLength).toBeGreaterThan(1);
  expect(path.length / shortestLength).toBeLessThan(1.05);
  expect(getEuclideanDistance(path.at(0.01), start)).toBeCloseTo(0.01, 9);
  expect(planner.plan(CENTER, goal).status).toBe('start-blocked');
});

it.each([
  ['a cube, by k-d tree', { ...cube, motionFree: () => true, index: 'kd-tree' }],
  ['a torus', torus],
  ['a slope', uphill],
])('connects exactly the k nearest neighbors on %s', (_, space) => {
  const graph = createCustomPrm(space, { samples: 300, spanner: 'none' }).graph();
  const states = Array.from({ length: 300 }, (_, v) => graph.vertex(v));
  const expected = states.flatMap((_, n) => {
    const k = Math.ceil(Math.E * (1 + 1 / space.dimension) * Math.log(n + 1));
    const findNearest = (toPair) =>
      states
        .slice(0, n)
        .map((_, v) => [...toPair(v), space.distance(...toPair(v).map((end) => states[end]))])
        .sort((a, b) => a[2] - b[2])
        .slice(0, k);
    return [...findNearest((v) => [v, n]), ...(space.directed ? findNearest((v) => [n, v]) : [])];
  });
  expect([...graph.edges()].map(String).sort()).toEqual(expected.map(String).sort());
});

it.each([
  [{ ...torus, index: 'kd-tree' }, /wraps.*`index`/],
  [{ ...uphill, directed: false }, /not symmetric/],
  [{ ...torus, distance: () => NaN }, /`space.distance\(\)`.*NaN/],
  [{ ...torus, sample: () => [1] }, /`space.sample\(\)` must be 2 finite numbers/],
  [{ ...torus, motionFree: async () => false }, /`space.motionFree\(\)` must be true or false/],
  [{ ...torus, motionFree: undefined }, /`space.motionFree` must be a function/],
])('rejects an inconsistent space definition (%#)', (space, message) => {
  expectRoadspanError(() => createCustomPrm(space, { samples: 20 }), 'invalid-argument', message);
});
