// The expected shifts come from the geometry of a disc beside straight walls.
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { createPlanner, polygonWorld } from '../../../src/index.js';
import { findFreePosesNear } from '../../../src/state-space/endpoints/tolerances.js';

describe('findFreePosesNear', () => {
  it('begins with the smallest shift out of a right-angled corner, whatever the tolerance', () => {
    const random = new Random(1);
    for (let run = 0; run < 100; run++) {
      const [depthX, depthY] = [0, 1].map(() => 10 ** random.nextInRange(-4, 0));
      const expected = Math.hypot(depthX, depthY);
      const start = { x: 0, y: 0, theta: random.nextInRange(-3, 3) };
      const tolerance = expected * 10 ** random.nextInRange(0.05, 4);
      const poses = findFreePosesNear(start, tolerance, ({ x, y }) => x > depthX && y > depthY);
      const ranges = poses.map(({ x, y }) => Math.hypot(x, y));
      expect(ranges[0] / expected).toBeLessThan(1.02);
      expect(ranges).toEqual(ranges.toSorted((a, b) => a - b));
      expect(ranges.at(-1)).toBeLessThan(tolerance);
      expect(poses.every(({ x, y, theta }) => x > depthX && y > depthY && theta === start.theta)).toBe(true);
    }
  });

  it('finds a thin free strip that is much nearer than the tolerance', () => {
    const [{ x }] = findFreePosesNear(
      { x: 0, y: 0, theta: 0 },
      50,
      (pose) => pose.x > 3 || Math.abs(pose.x + 0.11) < 0.01,
    );
    expect(x).toBeCloseTo(-0.1, 2);
  });
});

describe('a blocked endpoint that a shift of 0.07 frees', () => {
  const wall = {
    polygon: [
      [5, 2],
      [6, 2],
      [6, 8],
      [5, 8],
    ],
  };
  const world = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 10, maxY: 10 }, obstacles: [wall] });
  const vehicle = { drive: 'differential', radius: 0.2, margin: 0.02 };
  const [blocked, free] = [4.85, 1].map((x) => ({ x, y: 5, theta: Math.PI }));

  it.each([
    ['prm', { samples: 200 }],
    ['rrt-connect', {}],
    ['astar', { resolution: 0.1 }],
    ['hybrid-astar', {}],
    ['lattice', { resolution: 0.1 }],
  ])('is shifted no farther by %s', (name, options) => {
    const planner = createPlanner(name, world, { vehicle, ...options });
    for (const startTolerance of [0.072, 1, 20]) {
      expect(planner.plan(blocked, free, { startTolerance }).startOffset.distance).toBeCloseTo(0.07, 2);
    }
    expect(planner.plan(blocked, free, { startTolerance: 0.04 }).status).toBe('start-blocked');
    expect(planner.plan(free, blocked, { goalTolerance: 0.07005 }).goalOffset.distance).toBeLessThan(0.07005);
  });

  it('is shifted no farther on a grid with `exactEnds` and no vehicle', () => {
    const options = { robot: { radius: 0.2 }, margin: 0.02, resolution: 0.1, exactEnds: true };
    const { path, startOffset } = createPlanner('astar', world, options).plan(blocked, free, { startTolerance: 1 });
    expect(startOffset.distance).toBeCloseTo(0.07, 2);
    expect(path.start.x).toBeCloseTo(4.78, 2);
  });

  it.each(['hybrid-astar', 'rrt-connect'])(
    'is shifted farther by %s for a car that cannot leave the nearest pose',
    (name) => {
      const planner = createPlanner(name, world, { vehicle: { ...vehicle, drive: 'car', turningRadius: 0.6 } });
      const { startOffset } = planner.plan({ ...blocked, theta: 0 }, free, { startTolerance: 2 });
      expect(startOffset.distance).toBeGreaterThan(0.6);
    },
  );

  it('is reached by a lattice that has no free state within `goalTolerance`', () => {
    const planner = createPlanner('lattice', world, { vehicle, resolution: 0.1 });
    const { path, goalOffset } = planner.plan({ ...free, theta: 0 }, { ...blocked, theta: 0 }, { goalTolerance: 0.08 });
    expect(goalOffset.distance).toBeLessThan(0.08);
    expect(path.end.x).toBeLessThan(4.8);
  });
});
