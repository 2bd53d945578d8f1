// Places obstacles where a clothoid's swept area barely touches or barely misses them.
import { describe, expect, it } from 'vitest';
import { createMotion, transformPoint } from '../../scripts/fuzz/oracle/kinematics.js';
import { Path } from '../../src/core/path.js';
import { Random } from '../../src/core/random.js';
import { createClothoidSegment } from '../../src/geometry/segment.js';
import { checkMeshPath } from '../../src/trajectory/check-mesh.js';
import { createChecker } from '../../src/collision/checker.js';
import { readMeshWorld } from '../../src/world/mesh/mesh-world.js';
import { polygonWorld } from '../../src/world/polygon-world.js';
import { createBoxMesh } from '../support/mesh-oracle.js';
import { computeOracleClearance, computeOracleRadius } from '../support/oracle.js';

const parseVertices = (text) => text.split(', ').map((corner) => corner.split(' ').map(Number));
const ROBOTS = {
  'a point': { radius: 0 },
  'a disc': { radius: 0.3 },
  'a car': { footprint: parseVertices('1.3 0.45, -0.4 0.45, -0.4 -0.45, 1.3 -0.45') },
  'a hook beside its reference point': { footprint: parseVertices('0.2 0.3, 1 0.3, 1 0.9, 0.8 0.9, 0.8 0.4, 0.2 0.4') },
};
const createBounds = (center) => ({ minX: center - 9, minY: center - 9, maxX: center + 9, maxY: center + 9 });

function createRandomClothoid(random, trial, center = 0) {
  const first = trial % 3 === 0 ? 0 : random.nextInRange(-2, 2);
  const last = [random.nextInRange(-2, 2), -first, first + 1e-6, 0, random.nextInRange(-2, 2)][trial % 5];
  const distance = (trial % 2 ? 1 : -1) * random.nextInRange(0.3, 4);
  return createClothoidSegment({ x: center, y: center, theta: random.nextInRange(-3, 3) }, distance, first, last);
}

/** Minimizes a function of the pose along `segment`, refining every local minimum between samples. */
function minimizeAlong(segment, evaluatePose) {
  const evaluateTime = (time) => evaluatePose(createMotion(segment).at(segment.from, time));
  const values = Array.from({ length: 81 }, (_, step) => evaluateTime(step / 80));
  let minimum = { value: Infinity, time: 0 };
  values.forEach((here, step) => {
    if (values[step - 1] <= here || values[step + 1] < here) return;
    let [low, high] = [Math.max(0, step - 1) / 80, Math.min(80, step + 1) / 80];
    for (let round = 0; round < 32; round++) {
      const [a, b] = [low + 0.45 * (high - low), low + 0.55 * (high - low)];
      if (evaluateTime(a) < evaluateTime(b)) high = b;
      else low = a;
    }
    if (evaluateTime(low) < minimum.value) minimum = { value: evaluateTime(low), time: low };
  });
  return minimum;
}

/** Returns the swept area's extent in the direction `bearing`, from the point (`center`, `center`). */
function computeSweepExtent(segment, robot, bearing, center = 0) {
  const { value, time } = minimizeAlong(segment, (pose) => {
    const points = (robot.footprint ?? [[0, 0]]).map(([ahead, left]) => transformPoint(pose, ahead, left));
    return -Math.max(...points.map(({ x, y }) => (x - center) * Math.cos(bearing) + (y - center) * Math.sin(bearing)));
  });
  return { extent: (robot.radius ?? 0) - value, time };
}

describe.each(Object.entries(ROBOTS))('%s', (_, robot) => {
  const getTolerance = (segment) => 1e-6 * (computeOracleRadius(robot) + segment.length) + 1e-7;

  it.each([0, 1e6])('resolves near-contact with a wall at coordinates near %d', (center) => {
    const random = new Random(11);
    let interiorCount = 0;
    for (let trial = 0; trial < 60; trial++) {
      const segment = createRandomClothoid(random, trial, center);
      const frame = { x: center, y: center, theta: random.nextInRange(-3, 3) };
      const { extent, time } = computeSweepExtent(segment, robot, frame.theta, center);
      if (time < 0.01) continue;
      const isFreeWithClearance = (separation) => {
        const wall = parseVertices('0 -8, 1 -8, 1 8, 0 8').map(([u, v]) =>
          transformPoint(frame, extent + separation + u, v),
        );
        const obstacles = [{ polygon: wall.map(({ x, y }) => [x, y]) }];
        return createChecker(polygonWorld({ bounds: createBounds(center), obstacles }), robot).isSegmentFree(segment);
      };
      expect([-0.01, -1e-8, getTolerance(segment), 0.01].map(isFreeWithClearance)).toEqual([false, false, true, true]);
      if (time < 0.99) interiorCount++;
    }
    expect(interiorCount).toBeGreaterThan(8);
  });

  it('resolves near-contact of an edge or vertex with a post, inside or outside the turn', () => {
    const random = new Random(12);
    let interiorCount = 0;
    for (let trial = 0; trial < 60; trial++) {
      const segment = createRandomClothoid(random, trial);
      const beside = createMotion(segment).at(segment.from, random.nextInRange(0.3, 0.9));
      const { x, y } = transformPoint(beside, 0, random.nextInRange(-1.5, 1.5));
      const createPostWorld = (radius) =>
        polygonWorld({ bounds: createBounds(0), obstacles: [{ circle: [x, y], radius }] });
      const thin = createPostWorld(1e-3);
      const { value, time } = minimizeAlong(segment, (pose) => computeOracleClearance(thin, robot, pose, 3));
      if (value < 0.02 || time < 0.01) continue;
      const isFreeWithClearance = (separation) =>
        createChecker(createPostWorld(1e-3 + value - separation), robot).isSegmentFree(segment);
      expect([-1e-8, getTolerance(segment), 0.01].map(isFreeWithClearance)).toEqual([false, true, true]);
      if (time < 0.99) interiorCount++;
    }
    expect(interiorCount).toBeGreaterThan(10);
  });
});

describe('in a mesh world', () => {
  const robot = createBoxMesh([-0.4, -0.45, 0], [1.3, 0.45, 1]);
  const findFault = (segment, obstacles, bounds, options?) =>
    checkMeshPath(
      readMeshWorld({ planar: true, robot, obstacles, bounds }),
      Path.fromSegments(segment.from, [segment]),
      options,
    ).firstFault?.kind;
  const createWall = (x) => createBoxMesh([x, -8, -1], [x + 1, 8, 2]);

  it('resolves near-contact with a wall and with the bounds', () => {
    const random = new Random(13);
    const interiorCount = { wall: 0, bounds: 0 };
    for (let trial = 0; trial < 50; trial++) {
      const segment = createRandomClothoid(random, trial);
      const body = computeSweepExtent(segment, ROBOTS['a car'], 0);
      if (body.time > 0.01 && body.time < 0.99) {
        const faults = [-1e-8, 1e-5].map((separation) =>
          findFault(segment, createWall(body.extent + separation), createBounds(0)),
        );
        expect(faults).toEqual(['collision', undefined]);
        interiorCount.wall++;
      }
      const point = computeSweepExtent(segment, ROBOTS['a point'], 0);
      if (point.time > 0.01 && point.time < 0.99) {
        const faults = [-1e-7, 1e-5].map((separation) =>
          findFault(segment, createWall(20), { ...createBounds(0), maxX: point.extent + separation }),
        );
        expect(faults).toEqual(['collision', undefined]);
        interiorCount.bounds++;
      }
    }
    expect(Math.min(interiorCount.wall, interiorCount.bounds)).toBeGreaterThan(5);
  });

  it('checks the turning radius against the maximum curvature', () => {
    const segment = createClothoidSegment({ x: 0, y: 0, theta: 0 }, 2, 0, 1);
    const faults = [1, 1.05].map((turningRadius) =>
      findFault(segment, createWall(20), createBounds(0), { turningRadius }),
    );
    expect(faults).toEqual([undefined, 'turning-radius']);
  });
});
