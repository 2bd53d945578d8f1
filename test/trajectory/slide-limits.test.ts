// Longitudinal speeds on slides that rotate, measured by finite differences of poses.
import { expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { slideSegment } from '../../src/geometry/segment.js';
import { createPlanner, planPath, polygonWorld, timePath } from '../../src/index.js';

const footprint = [
  [-0.3, -0.2],
  [0.3, -0.2],
  [0.3, 0.2],
  [-0.3, 0.2],
];
const omni = { drive: 'omni', footprint, maxSpeed: 1, maxAcceleration: 2, maxTurnRate: 0.3 };
const bounds = { minX: 0, minY: 0, maxX: 20, maxY: 20 };

function measureLongitudinalSpeeds(trajectory) {
  const dt = 1e-4;
  const speeds = Array.from({ length: 1000 }, (_, index) => {
    const [a, b] = [0, dt].map((offset) => trajectory.at((trajectory.duration * index) / 1000 + offset));
    return ((b.x - a.x) * Math.cos(a.theta) + (b.y - a.y) * Math.sin(a.theta)) / dt;
  });
  return { forward: Math.max(...speeds), backward: -Math.min(...speeds) };
}

it('keeps `maxReverseSpeed` on the planned path of an omni vehicle', () => {
  const vehicle = { ...omni, reverse: true, maxReverseSpeed: 0.1 };
  const world = polygonWorld({ bounds, obstacles: [] });
  const { path } = planPath(world, { x: 10, y: 10, theta: 0 }, { x: 5, y: 9, theta: 0 }, { vehicle });
  expect(measureLongitudinalSpeeds(timePath(path, { vehicle })).backward).toBeLessThan(0.1001);
});

it.each([
  [1, 0.1],
  [0.1, 1],
])('keeps `maxSpeed` %f and `maxReverseSpeed` %f on any slide', (maxSpeed, maxReverseSpeed) => {
  const random = new Random(1);
  for (let run = 0; run < 40; run++) {
    const [from, to] = [0, 1].map(() => ({
      x: random.nextInRange(0, 9),
      y: random.nextInRange(0, 9),
      theta: random.nextInRange(-3, 3),
    }));
    const path = Path.fromSegments(from, [slideSegment(from, to)]);
    const { forward, backward } = measureLongitudinalSpeeds(
      timePath(path, { maxSpeed, maxReverseSpeed, maxAcceleration: 2 }),
    );
    expect(forward / maxSpeed).toBeLessThan(1.001);
    expect(backward / maxReverseSpeed).toBeLessThan(1.001);
  }
});

it.each(['hybrid-astar', 'rrt-connect', 'prm', 'astar'])(
  '%s never moves an omni vehicle without `reverse` backward',
  (name) => {
    const world = polygonWorld({
      bounds: { ...bounds, maxX: 6, maxY: 6 },
      obstacles: [{ circle: [3, 3], radius: 0.6 }],
    });
    const planner = createPlanner(name, world, { vehicle: omni, ...(name === 'prm' && { samples: 200 }) });
    const random = new Random(2);
    for (let run = 0; run < 3; run++) {
      const [start, goal] = [1, 5].map((x) => ({ x, y: random.nextInRange(1, 5), theta: random.nextInRange(-3, 3) }));
      const trajectory = timePath(planner.plan(start, goal).path, { vehicle: omni });
      expect(measureLongitudinalSpeeds(trajectory).backward).toBeLessThan(1e-3);
    }
  },
);
