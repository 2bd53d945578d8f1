import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { checkPath, createPlanner, timePath } from '../../src/index.js';
import { expectRoadspanError } from '../support/expect.js';
import {
  CLUTTERED_WORLD,
  computeMinClearance,
  createPose,
  createRectangle,
  createBoxWorld,
} from '../support/vehicles.js';

const SPEEDS = { maxSpeed: 1.5, maxAcceleration: 1, maxLateralAcceleration: 0.8 };
const CAR = {
  drive: 'car',
  footprint: createRectangle(0.7, 0.4, 0.15),
  turningRadius: 0.8,
  wheelbase: 0.45,
  margin: 0.05,
  ...SPEEDS,
  maxSteeringRate: 0.5,
};
const ROBOT = { drive: 'differential', radius: 0.25, margin: 0, ...SPEEDS, maxAngularAcceleration: 1.5 };

const getCurvatures = ({ startCurvature, endCurvature, rotation, length, direction }) =>
  startCurvature === undefined ? Array(2).fill(rotation / (direction * length)) : [startCurvature, endCurvature];

/** Returns the segments that begin with a curvature jump and no stop. */
const findCurvatureJumps = ({ segments }) =>
  segments.slice(1).filter((after, index) => {
    const before = segments[index];
    const isSameMove = before.length > 0 && after.length > 0 && before.direction === after.direction;
    return isSameMove && Math.abs(getCurvatures(before)[1] - getCurvatures(after)[0]) > 1e-9;
  });

describe.each([
  ['prm', CAR, { samples: 1500 }],
  ['prm', { ...CAR, reverse: true }, { samples: 1000 }],
  ['lattice', CAR, {}],
  ['astar', ROBOT, {}],
])('%s with a finite steering rate', (name, vehicle, options) => {
  const planner = createPlanner(name, CLUTTERED_WORLD, { vehicle, ...options });

  it('returns cheaper paths with continuous curvature between stops', () => {
    const random = new Random(1);
    const samplePose = (x) =>
      createPose(x + random.nextInRange(-0.3, 0.3), random.nextInRange(1.7, 2), (random.nextInt(12) * Math.PI) / 6);
    let solved = 0;
    for (let run = 0; run < 10; run++) {
      const [start, goal] = [samplePose(1.5), samplePose(7.5)];
      const { path } = planner.plan(start, goal);
      if (path === undefined) continue;
      solved++;
      expect(findCurvatureJumps(path)).toEqual([]);
      expect(checkPath(CLUTTERED_WORLD, path, { vehicle }).firstFault).toBeUndefined();
      expect(computeMinClearance(CLUTTERED_WORLD, planner.robot, path)).toBeGreaterThan(vehicle.margin ?? 0);
      const rawPath = planner.plan(start, goal, { smooth: false }).path;
      expect(path.cost).toBeLessThan(rawPath.cost);
      expect(timePath(path, { vehicle }).duration).toBeLessThan(timePath(rawPath, { vehicle }).duration);
    }
    expect(solved).toBeGreaterThan(5);
  });

  it('replans five times a second without losing speed', () => {
    const goal = createPose(8.5, 1.5, -1);
    let point = createPose(1.2, 1, 1.5);
    const singlePlanDuration = timePath(planner.plan(point, goal).path, { vehicle }).duration;
    let time = 0;
    while (time < 2 * singlePlanDuration) {
      const { path } = planner.plan(point, goal);
      const trajectory = timePath(path, { vehicle, startSpeed: point.v, startCurvature: point.curvature });
      if (point.v > 0.01) expect(getCurvatures(path.segments[0])[0]).toBeCloseTo(point.curvature, 9);
      time += Math.min(0.2, trajectory.duration);
      if (trajectory.duration <= 0.2) break;
      point = trajectory.at(0.2);
    }
    expect(time).toBeLessThan(1.15 * singlePlanDuration);
  });
});

it('uses no clothoids without a steering rate limit', () => {
  const planner = createPlanner('prm', CLUTTERED_WORLD, {
    vehicle: { ...CAR, maxSteeringRate: undefined },
    samples: 500,
  });
  const kinds = planner.plan(createPose(1.2, 1, 1.5), createPose(8.5, 1.5)).path.segments.map(({ kind }) => kind);
  expect(kinds).toContain('arc');
  expect(kinds).not.toContain('clothoid');
});

describe('a moving start', () => {
  const vehicle = { ...CAR, reverse: true };
  const planner = createPlanner('prm', createBoxWorld(20, 10), { vehicle, samples: 200 });

  it.each([
    [1.5, 0, 8],
    [1, 0.7, 8],
    [1.5, 0, 10.3],
    [-1, -0.5, 14],
  ])('continues the motion at speed %d and curvature %d, to a goal at x = %d', (speed, curvature, x) => {
    const { path } = planner.plan({ ...createPose(10, 5), speed, curvature }, createPose(x, 5));
    expect(path.segments[0].direction).toBe(Math.sign(speed));
    expect(getCurvatures(path.segments[0])[0]).toBeCloseTo(curvature, 9);
    expect(timePath(path, { vehicle, startSpeed: speed }).at(0).v).toBeCloseTo(speed, 6);
    expect(path.end).toEqual(createPose(x, 5));
  });

  it.each([createPose(15, 5.6), createPose(15, 8), createPose(10, 9)])(
    'starts an omni robot along its heading, for %o',
    (goal) => {
      const omni = { drive: 'omni', footprint: createRectangle(0.6, 0.4), reverse: true, ...SPEEDS };
      const { path } = createPlanner('hybrid-astar', createBoxWorld(20, 10), { vehicle: omni }).plan(
        { ...createPose(10, 5), speed: 1.5 },
        goal,
      );
      expect(path.at(0.01).y).toBeCloseTo(5, 3);
      expect(timePath(path, { vehicle: omni, startSpeed: 1.5 }).at(0).v).toBeCloseTo(1.5, 6);
    },
  );

  it('rejects a speed that is invalid for the vehicle', () => {
    const forward = createPlanner('prm', createBoxWorld(20, 10), { vehicle: CAR, samples: 20 });
    expectRoadspanError(
      () => forward.plan({ ...createPose(10, 5), speed: -1 }, createPose(15, 5)),
      'invalid-argument',
      /"reverse"/,
    );
    expectRoadspanError(
      () => forward.plan({ ...createPose(10, 5), speed: 'fast' }, createPose(15, 5)),
      'invalid-argument',
      /`start.speed`/,
    );
  });
});
