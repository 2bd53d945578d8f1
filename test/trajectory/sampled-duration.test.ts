// Compares the duration of a list of poses with that of the path that they were sampled from.
import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { createClothoidSegment, createDriveSegment, slideSegment } from '../../src/geometry/segment.js';
import { checkPath, polygonWorld, timePath } from '../../src/index.js';

const bounds = { minX: -60, minY: -60, maxX: 60, maxY: 60 };
const world = polygonWorld({ bounds, obstacles: [] });
const base = { radius: 0.3, reverse: true, maxSpeed: 2, maxAcceleration: 1 };
const car = { ...base, drive: 'car', turningRadius: 3, wheelbase: 2.5, maxSteeringRate: 0.5 };
const rover = { ...base, drive: 'differential', maxAngularAcceleration: 1 };

/** A move is [distance, curvature], [distance, first curvature, last curvature], or an angle to turn in place. */
function createPath(...moves) {
  let current = { x: 1, y: 2, theta: 0.3 };
  const segments = moves.map((move) => {
    const segment = Array.isArray(move)
      ? (move.length === 2 ? createDriveSegment : createClothoidSegment)(current, ...move)
      : slideSegment(current, { ...current, theta: current.theta + move });
    current = segment.to;
    return segment;
  });
  return Path.fromSegments(segments[0].from, segments);
}
const smooth = createPath([4, 0], [2, 0, 0.3], [3, 0.3], [4, 0.3, -0.2], [-3, 0.1, 0.3], [-4, 0.3, 0]);
const discontinuous = createPath([5, 0], [4, 0.3], [4, -0.3], [5, 0]);
const turning = createPath([3, 0], 2, [2, 0, 0.4], [3, 0.4, 0], -1);
const toPlainPoses = (poses, digits = 15) =>
  poses.map(({ x, y, theta }) => ({ x: +x.toFixed(digits), y: +y.toFixed(digits), theta: +theta.toFixed(digits) }));
const getDuration = (poses, vehicle, checkedWorld = world) => checkPath(checkedWorld, poses, { vehicle }).duration;

describe.each([
  ['a car on clothoids', car, smooth, 0.03],
  ['a car that stops to steer', car, discontinuous, 0.12],
  ['a robot that turns in place', rover, turning, 0.05],
])('%s', (_, vehicle, path, tolerance) => {
  const trajectory = timePath(path, { vehicle });
  it.each([
    ['fine samples', toPlainPoses(path.sample(0.02))],
    ['coarse samples', toPlainPoses(path.sample(0.2))],
    ['rounded samples', toPlainPoses(path.sample(0.1), 3)],
    ['points in time', trajectory.sample(0.1)],
    ['rounded points in time', toPlainPoses(trajectory.sample(0.02), 3)],
  ])('is timed from %s', (_, poses) => {
    expect(Math.abs(getDuration(poses, vehicle) / trajectory.duration - 1)).toBeLessThan(tolerance);
  });
});

it('preserves the stops of poses that have `curvature` or are far apart', () => {
  const { duration } = timePath(discontinuous, { vehicle: car });
  expect(getDuration(discontinuous.sample(0.5), car)).toBeCloseTo(duration, 6);
  expect(
    getDuration(toPlainPoses([...discontinuous.segments.map(({ from }) => from), discontinuous.end]), car),
  ).toBeCloseTo(duration, 6);
});

it('respects speed zones', () => {
  const zoned = polygonWorld({ bounds, obstacles: [], speedZones: [{ circle: [7, 4], radius: 2, maxSpeed: 0.3 }] });
  const { duration } = timePath(smooth, { vehicle: car, world: zoned });
  expect(duration).toBeGreaterThan(timePath(smooth, { vehicle: car }).duration + 5);
  expect(getDuration(toPlainPoses(smooth.sample(0.1)), car, zoned) / duration).toBeCloseTo(1, 1);
});

it('omits the duration if the poses do not determine it', () => {
  const positions = smooth.sample(0.1).map(({ x, y }) => ({ x, y }));
  const sideways = [0, 1, 2].map((y) => ({ x: 0, y, theta: 0 }));
  for (const vehicle of [car, rover]) {
    expect(checkPath(world, positions, { vehicle })).not.toHaveProperty('duration');
    expect(checkPath(world, sideways, { vehicle })).not.toHaveProperty('duration');
  }
  expect(getDuration(toPlainPoses(turning.sample(0.1)), car)).toBeUndefined();
  expect(getDuration([{ x: 0, y: 0 }], car)).toBe(0);
});
