import { runSteps } from '../../src/core/steps.js';
import { describe, expect, it } from 'vitest';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { PostProcessor } from '../../src/postprocessing/post-processor.js';
import { createClothoidSegment, createDriveSegment } from '../../src/geometry/segment.js';
import { checkPath, reedsSheppPath } from '../../src/index.js';
import { resolveVehicle } from '../../src/robot/driving-options.js';
import { parseQuery } from '../../src/state-space/endpoints/query.js';
import { computeAngleDifference } from '../support/expect.js';
import {
  CLUTTERED_WORLD,
  computeMinClearance,
  getSignedMoveLengths,
  createPose,
  VEHICLES,
  createBoxWorld,
} from '../support/vehicles.js';

const createPostProcessor = (world, vehicle) => new PostProcessor(world, resolveVehicle(world, vehicle));

function postProcess(postProcessor, inputPath, { start = inputPath.start, goal = inputPath.end, ...options } = {}) {
  const query = parseQuery(start, goal, options, true);
  return runSteps(postProcessor.postProcess(inputPath, query, query.goals[0]));
}

function createPath(from, moves) {
  const segments = [];
  for (const [distance, curvature] of moves)
    segments.push(createDriveSegment(segments.at(-1)?.to ?? from, distance, curvature));
  return Path.fromSegments(from, segments);
}

/** Returns random collision-free moves, including round and near-zero lengths. */
function createRandomWalk({ checker, model: { kinematics } }, random) {
  const segments = [];
  let from;
  do
    from = createPose(
      random.nextInRange(0, 10),
      random.nextInRange(0, 8),
      (random.nextInt(12) * Math.PI) / 6 - Math.PI,
    );
  while (!checker.isPoseFree(from.x, from.y, from.theta));
  for (let attempts = 1 + random.nextInt(40); attempts > 0; attempts--) {
    const distance = [1e-9, 1, kinematics.turningRadius * Math.PI, 2 * random.next()][random.nextInt(4)];
    const gear = kinematics.reverses && random.nextInt(3) === 0 ? -1 : 1;
    const segment = createDriveSegment(
      segments.at(-1)?.to ?? from,
      gear * distance,
      (random.nextInt(3) - 1) / kinematics.turningRadius,
    );
    if (checker.isSegmentFree(segment)) segments.push(segment);
  }
  return Path.fromSegments(from, segments);
}

describe.each(Object.entries(VEHICLES))('for %s', (_, vehicle) => {
  const postProcessor = createPostProcessor(CLUTTERED_WORLD, vehicle);
  const robot = postProcessor.model.shape;
  const { margin } = postProcessor.objective;

  it('deterministically returns a collision-free, drivable path with the same endpoints and no higher cost', () => {
    const random = new Random(1);
    let [before, after] = [0, 0];
    for (let run = 0; run < 30; run++) {
      const inputPath = createRandomWalk(postProcessor, random);
      const path = postProcess(postProcessor, inputPath);
      expect(path.start).toEqual(inputPath.start);
      expect(
        Math.hypot(
          path.end.x - inputPath.end.x,
          path.end.y - inputPath.end.y,
          computeAngleDifference(path.end.theta, inputPath.end.theta),
        ),
      ).toBeLessThan(1e-9);
      expect(
        checkPath(CLUTTERED_WORLD, path, {
          robot,
          turningRadius: vehicle.turningRadius,
          reverse: vehicle.reverse ?? false,
        }).firstFault,
      ).toBeUndefined();
      expect(computeMinClearance(CLUTTERED_WORLD, robot, path)).toBeGreaterThan(margin - 1e-7);
      expect(path.cost).toBeLessThanOrEqual(postProcessor.cost.computeCost(inputPath.segments));
      expect(postProcess(postProcessor, inputPath).segments).toEqual(path.segments);
      before += postProcessor.cost.computeCost(inputPath.segments);
      after += path.cost;
    }
    expect(after).toBeLessThan(0.6 * before);
  });

  it('connects a path to the exact endpoints', () => {
    const [start, goal] = [createPose(4.03, 1.52, 0.2), createPose(8.98, 1.47, -0.15)];
    const path = postProcess(postProcessor, createPath(createPose(4, 1.5), [[5, 0]]), { start, goal });
    expect([path.start, path.end]).toEqual([start, goal]);
    expect(path.length).toBeLessThan(5.1);
  });
});

const car = { drive: 'car', radius: 0.3, turningRadius: 1, reverse: true };

it('adds no turn in place when connecting a zero-length path for a car', () => {
  const postProcessor = createPostProcessor(createBoxWorld(30, 10), { ...car, reverse: false });
  const goal = createPose(8, 5.5, 0.3);
  const { segments } = postProcess(postProcessor, Path.fromSegments(goal, []), {
    start: createPose(5, 5),
    goal: { x: goal.x, y: goal.y },
  });
  expect(segments.length).toBeGreaterThan(0);
  expect(segments.filter(({ kind }) => kind === 'turn')).toEqual([]);
});

it('shortcuts an oscillating path to one line', () => {
  const weave = Array.from({ length: 40 }, (_, step) => [0.5, [1, -1, -1, 1][step % 4]]);
  const { segments } = postProcess(
    createPostProcessor(createBoxWorld(30, 10), car),
    createPath(createPose(2, 5), weave),
  );
  expect(segments.map(({ kind }) => kind)).toEqual(['line']);
});

it.each(['an arc', 'a clothoid'])('converts %s in reverse to forward driving when no direct motion is free', (kind) => {
  const world = createBoxWorld(40, 20, [{ circle: [20, 4], radius: 8 }]);
  const start = createPose(35, 4, -Math.PI / 2);
  const segment =
    kind === 'an arc'
      ? createDriveSegment(start, -15 * Math.PI, -1 / 15)
      : createClothoidSegment(start, -44, -1 / 15, -1 / 14);
  const inputPath = Path.fromSegments(start, [segment]);
  const path = postProcess(createPostProcessor(world, car), inputPath);
  expect(checkPath(world, inputPath, { robot: { radius: 0.3 } }).ok).toBe(true);
  expect(checkPath(world, path, { vehicle: car }).firstFault).toBeUndefined();
  expect(getSignedMoveLengths(path).filter((move) => move < -3)).toEqual([]);
});

it('keeps a short reverse move', () => {
  const inputPath = reedsSheppPath(createPose(10, 5), createPose(8, 5), 1);
  expect(getSignedMoveLengths(postProcess(createPostProcessor(createBoxWorld(30, 10), car), inputPath))).toEqual([-2]);
});

it('returns the path unchanged after the deadline', () => {
  const inputPath = createPath(createPose(2, 5), [
    [1, 1],
    [2, -1],
    [1, 1],
    [9, 0],
  ]);
  const postProcessor = createPostProcessor(createBoxWorld(30, 10), car);
  const query = parseQuery(inputPath.start, inputPath.end, {}, true);
  expect(runSteps(postProcessor.postProcess(inputPath, query, query.goals[0])).length).toBeLessThan(
    inputPath.length - 0.3,
  );
  expect(runSteps(postProcessor.postProcess(inputPath, query, query.goals[0]), -Infinity).segments).toEqual(
    inputPath.segments,
  );
});
