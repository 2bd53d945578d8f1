import { describe, expect, it } from 'vitest';
import { Rng } from '../../scripts/fuzz/generate/rng.js';
import {
  computeAngleBetween,
  computeDistanceBetween,
  integrateArc,
  createMotion,
  transformPoint,
} from '../../scripts/fuzz/oracle/kinematics.js';
import { findSmoothCurveFaults } from '../../scripts/fuzz/oracle/steering.js';
import { ContinuousCurvatureSolver } from '../../src/geometry/continuous/solver.js';
import { continuousCurvaturePath, dubinsPath, reedsSheppPath } from '../../src/index.js';

const { PI } = Math;
const ORIGIN = { x: 0, y: 0, theta: 0 };
const CAR = { turningRadius: 1, sharpness: 1 };
/** From most to least constrained. */
const GEAR_OPTIONS = [{}, { reverse: true, steerAtCusps: false }, { reverse: true }];

/** The fuzz oracle integrates by quadrature, and shares no code with the library's series. */
const integrateSegments = (start, segments) =>
  segments.reduce((pose, segment) => createMotion(segment).at(pose, 1), start);
const applyClothoid = (from, distance, startCurvature, endCurvature) => {
  const [length, direction] = [Math.abs(distance), Math.sign(distance)];
  return integrateSegments(from, [{ kind: 'clothoid', length, direction, startCurvature, endCurvature }]);
};

/** Applies the sharpest turn by `angle`, with zero curvature at both ends. */
function applySharpestTurn(from, angle, side, gear, { turningRadius, sharpness }) {
  const peak = Math.min(1 / turningRadius, Math.sqrt(angle * sharpness));
  const ramp = peak / sharpness;
  const arc = angle === 0 ? 0 : angle / peak - ramp;
  const arcEnd = integrateArc(applyClothoid(from, gear * ramp, 0, side * peak), gear * arc, side * peak);
  return { end: applyClothoid(arcEnd, gear * ramp, side * peak, 0), length: 2 * ramp + arc };
}

function expectValidCurves(start, goal, car) {
  const lengths = GEAR_OPTIONS.map((gears) => {
    const options = { ...car, ...gears };
    const path = continuousCurvaturePath(start, goal, options);
    const faults = [...findSmoothCurveFaults(path, start, goal, options)].map(({ detail }) => detail);
    const end = integrateSegments({ ...start, x: 0, y: 0 }, path.segments);
    const positionError = computeDistanceBetween(end, { x: goal.x - start.x, y: goal.y - start.y });
    const rounding = 1e-9 * car.turningRadius + 1e-13 * path.length + 4e-15 * Math.hypot(start.x, start.y);
    if (!(positionError <= rounding && computeAngleBetween(end.theta, goal.theta) <= rounding / car.turningRadius))
      faults.push(`it ends ${positionError} away, facing ${end.theta}`);
    if (faults.length > 0) expect.fail(`${faults.join('; ')}: ${JSON.stringify([start, goal, options])}`);
    return path.length;
  });
  const tolerance = 1e-5 * (car.turningRadius + lengths[0]);
  if (lengths[1] > lengths[0] + tolerance || lengths[2] > lengths[1] + tolerance)
    expect.fail(`a less constrained curve is longer: ${JSON.stringify([start, goal, car, lengths])}`);
  return lengths;
}

const GOALS = {
  anywhere: (rng, start, { turningRadius }) => {
    const span = turningRadius * rng.pickItem([0.01, 1, 3, 10, 1000]);
    return {
      ...transformPoint(start, rng.sampleUniform(-span, span), rng.sampleUniform(-span, span)),
      theta: rng.sampleUniform(-7, 7),
    };
  },
  'at round places and angles': (rng, start, { turningRadius }) => ({
    ...transformPoint(
      start,
      (rng.sampleInteger(-6, 6) * turningRadius) / 2,
      (rng.sampleInteger(-6, 6) * turningRadius) / 2,
    ),
    theta: start.theta + rng.sampleAngle(),
  }),
  'a hair off straight ahead or behind': (rng, start, { turningRadius }) => ({
    ...transformPoint(
      start,
      (rng.sampleInteger(-2, 2) + rng.sampleEpsilon()) * turningRadius,
      rng.sampleEpsilon() * turningRadius,
    ),
    theta: start.theta + rng.sampleEpsilon(),
  }),
  'after lines and full-lock arcs': (rng, start, { turningRadius }) =>
    rng
      .sampleArray(1, 4, () => [rng.sampleAngle() * turningRadius, rng.sampleInteger(-1, 1) / turningRadius])
      .reduce((pose, [distance, curvature]) => integrateArc(pose, distance, curvature), start),
  // Their circles are tangent, and each ramp is near the threshold of reaching maximum curvature.
  'after lines and smooth turns': (rng, start, car) => {
    const fullRampAngle = Math.min(6, 1 / (car.sharpness * car.turningRadius ** 2));
    let pose = start;
    for (let moves = rng.sampleInteger(1, 4); moves > 0; moves--) {
      const angle = Math.abs(
        rng.pickItem([rng.sampleAngle(), 2 * rng.sampleAngle(), fullRampAngle]) + rng.sampleEpsilon(),
      );
      pose = rng.sampleBoolean(0.25)
        ? integrateArc(pose, rng.sampleInteger(-2, 2) * car.turningRadius, 0)
        : applySharpestTurn(pose, angle, rng.sampleSign(), rng.sampleSign(), car).end;
    }
    return pose;
  },
};

const SEED_COUNT = 150;
describe.each(Object.keys(GOALS))('a goal %s', (name) => {
  it.each([
    ['for ordinary cars', [0.1, 0.4, PI / 4, 1, PI / 2, 2, 3], [0]],
    ['at extreme sharpness', [1e-12, 1e-9, 1e-6, 1e-3, 100, 1e6], [0]],
    ['far from the origin', [1e-3, 0.4, 1, 10], [1e4, 1e7, 1e10]],
  ])('is reached within the limits %s', (_, ramps, offsets) => {
    for (let seed = 0; seed < SEED_COUNT; seed++) {
      const rng = new Rng(seed, name.length);
      const turningRadius = rng.pickItem([0.05, 1, 1, 4.7]);
      const car = { turningRadius, sharpness: 1 / (rng.pickItem(ramps) * turningRadius ** 2) };
      const start = { x: rng.pickItem(offsets), y: -rng.pickItem(offsets), theta: rng.sampleAngle() };
      expectValidCurves(start, GOALS[name](rng, start, car), car);
    }
  });
});

it('returns an empty path or a line when that reaches the goal', () => {
  const start = { x: 3, y: -2, theta: PI / 6 };
  for (const gears of GEAR_OPTIONS) {
    const solveSegments = (goal) => continuousCurvaturePath(start, goal, { ...CAR, ...gears }).segments;
    expect(solveSegments({ ...start, theta: start.theta + 2 * PI })).toEqual([]);
    for (const length of [1e-6, 0.3, 50]) {
      expect(solveSegments(integrateArc(start, length, 0))).toMatchObject([{ kind: 'line', direction: 1 }]);
      if (gears.reverse)
        expect(solveSegments(integrateArc(start, -length, 0))).toMatchObject([{ kind: 'line', direction: -1 }]);
    }
  }
});

it('is no longer than a line, one turn and a line that lead to the goal', () => {
  for (let seed = 0; seed < SEED_COUNT; seed++) {
    const rng = new Rng(seed);
    const car = { turningRadius: 1, sharpness: rng.pickItem([0.5, 1, 4]) };
    const [before, after] = rng.sampleArray(2, 2, () => rng.pickItem([0, 0.01, 0.3, 1]));
    const gear = rng.sampleSign();
    const angle = rng.pickItem([1e-3, 0.1, Math.abs(rng.sampleAngle())]);
    const { end, length } = applySharpestTurn(
      integrateArc(ORIGIN, gear * before, 0),
      angle,
      rng.sampleSign(),
      gear,
      car,
    );
    const lengths = expectValidCurves(ORIGIN, integrateArc(end, gear * after, 0), car);
    expect(lengths[gear > 0 ? 0 : 1], `seed ${seed}`).toBeLessThanOrEqual(before + length + after + 1e-8);
  }
});

it('makes a small lane change without a loop', () => {
  expect(expectValidCurves(ORIGIN, { x: 1, y: 0.02, theta: 0 }, CAR)[0]).toBeLessThan(1.001);
});

it('makes a two-point turn without a line when two shallow turns nearly touch', () => {
  const goal = applySharpestTurn(applySharpestTurn(ORIGIN, 0.1, 1, 1, { ...CAR, sharpness: 0.33 }).end, 0.5, -1, -1, {
    ...CAR,
    sharpness: 0.9,
  }).end;
  const { segments } = continuousCurvaturePath(ORIGIN, goal, { ...CAR, ...GEAR_OPTIONS[1] });
  expect(segments.map(({ kind, direction }) => kind === 'clothoid' && direction)).toEqual([1, 1, -1, -1]);
});

it('is never shorter than the Dubins or Reeds–Shepp path, and converges to it as sharpness grows', () => {
  for (let seed = 0; seed < SEED_COUNT; seed++) {
    const rng = new Rng(seed);
    const goal = { x: rng.sampleUniform(-5, 5), y: rng.sampleUniform(-5, 5), theta: rng.sampleUniform(-PI, PI) };
    for (const gears of GEAR_OPTIONS) {
      const shortest = (gears.reverse ? reedsSheppPath : dubinsPath)(ORIGIN, goal, 1).length;
      const computeLength = (sharpness) =>
        continuousCurvaturePath(ORIGIN, goal, { ...CAR, sharpness, ...gears }).length;
      expect(computeLength(1)).toBeGreaterThan(shortest);
      expect(computeLength(1e8)).toBeCloseTo(shortest, 5);
    }
  }
});

it('steers at rest at a cusp only with steerAtCusps', () => {
  const [goal, options] = [
    { x: 0, y: 0, theta: PI },
    { ...CAR, reverse: true },
  ];
  const path = continuousCurvaturePath(ORIGIN, goal, options);
  // Only the ramps at the two ends turn less than full lock would, each by half its length.
  expect(path.length).toBeCloseTo(PI + 1, 9);
  const faults = [...findSmoothCurveFaults(path, ORIGIN, goal, { ...options, steerAtCusps: false })];
  expect(faults.map(({ kind }) => kind)).toEqual(['steering', 'steering']);
});

it.each(['none', 'continuous', 'steered'])('a solver with cusps %s gives the same length both ways', (cusps) => {
  const solver = new ContinuousCurvatureSolver(2, 0.3, cusps);
  const flipHeading = (pose) => ({ ...pose, theta: pose.theta + PI });
  for (let seed = 0; seed < SEED_COUNT; seed++) {
    const goal = GOALS.anywhere(new Rng(seed), ORIGIN, { turningRadius: 2 });
    const length = solver.computeSegments(ORIGIN, goal).reduce((sum, segment) => sum + segment.length, 0);
    expect(solver.computeLength(ORIGIN, goal)).toBeCloseTo(length, 8);
    expect(solver.computeLength(flipHeading(goal), flipHeading(ORIGIN))).toBeCloseTo(length, 7);
  }
});

it.each([
  [undefined, /options of continuousCurvaturePath must be an object/],
  [{ sharpness: 1 }, /`turningRadius` must be/],
  [{ turningRadius: 1 }, /`sharpness` must be/],
  [{ ...CAR, sharpness: 0 }, /`sharpness` must be/],
  [{ ...CAR, sharpness: Infinity }, /`sharpness` must be/],
  [{ ...CAR, reverse: 1 }, /`reverse` must be true or false/],
  [{ ...CAR, steerAtCusp: false }, /did you mean `steerAtCusps`/],
])('rejects the options %j', (options, message) => {
  expect(() => continuousCurvaturePath(ORIGIN, ORIGIN, options)).toThrow(message);
});
