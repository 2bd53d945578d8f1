// RRT-Connect among meshes and in custom spaces.
import { describe, expect, it } from 'vitest';
import { createCustomRrtConnect, createPlanner, serializePlanner } from '../../../src/index.js';
import { deserializeMeshPlanner, meshWorld } from '../../../src/mesh.js';
import { planBatch } from '../../../dist/node/index.js';
import { createRrtConnect as createBuilt } from '../../../dist/index.js';
import { meshWorld as builtMeshWorld } from '../../../dist/mesh.js';
import { expectRoadspanError } from '../../support/expect.js';
import {
  createBoxMesh,
  hasPathCollision,
  liftToPose3,
  hasMeshCollision,
  computeOmplDistance,
} from '../../support/mesh-oracle.js';

const bounds = { minX: -4, minY: -4, maxX: 4, maxY: 4 };
const volume = { ...bounds, minZ: -4, maxZ: 4 };
/** A rod that lies across a wall's square hole, and must turn to pass. */
const robot = createBoxMesh([-0.1, -1, -0.1], [0.1, 1, 0.1]);
const createWall = (hole) => [
  ...createBoxMesh([-0.1, -9, -9], [0.1, -hole, 9]),
  ...createBoxMesh([-0.1, hole, -9], [0.1, 9, 9]),
  ...createBoxMesh([-0.1, -hole, -9], [0.1, hole, -hole]),
  ...createBoxMesh([-0.1, -hole, hole], [0.1, hole, 9]),
];
const createPose = (x, y = 2) => ({ x, y, z: 1, qx: 0, qy: 0, qz: 0, qw: 1 });

describe('among meshes', () => {
  const spec = { obstacles: createWall(0.7), robot, bounds: volume };
  const world = meshWorld(spec);

  it("threads a rod through a hole, and measures the path in the planner's distance", () => {
    const planner = createPlanner('rrt-connect', world, { rotationWeight: 3, improveSamples: 40, checkStep: 0.01 });
    const { path } = planner.plan(createPose(-2), createPose(2));
    expect([path.start, path.end]).toEqual([createPose(-2), createPose(2)]);
    expect(hasPathCollision(world, path.waypoints, 40)).toBe(false);
    const edgeLengths = path.waypoints.slice(1).map((to, leg) => computeOmplDistance(path.waypoints[leg], to, 6));
    expect(path.length).toBeCloseTo(
      edgeLengths.reduce((sum, leg) => sum + leg),
      5,
    );
    expect(
      deserializeMeshPlanner(serializePlanner(planner)).plan(createPose(-2), createPose(2)).path.waypoints,
    ).toEqual(path.waypoints);
  });

  it('returns the same batch results on worker threads as on the main thread', async () => {
    const planner = createBuilt(builtMeshWorld({ ...spec, obstacles: createWall(0.8) }));
    const queries = [-2, -1, 1, 2].map((y) => ({ start: createPose(-2, y), goal: createPose(2, y) }));
    const results = await planBatch(planner, queries, { threads: 2 });
    expect(results.map(({ path }) => path.waypoints)).toEqual(
      queries.map(({ start, goal }) => planner.plan(start, goal).path.waypoints),
    );
  });

  it('finds no path through a hole that is too small, but reaches the tolerance of a blocked goal', () => {
    const planner = createPlanner('rrt-connect', meshWorld({ ...spec, obstacles: createWall(0.05) }), {
      samples: 1500,
    });
    expect(planner.plan(createPose(-2), createPose(2)).status).toBe('no-path');
    expect(planner.plan(createPose(-3), createPose(0)).status).toBe('goal-blocked');
    expect(
      computeOmplDistance(planner.plan(createPose(-3), createPose(0), { goalTolerance: 2 }).path.end, createPose(0)),
    ).toBeLessThanOrEqual(2);
    expectRoadspanError(
      () => planner.plan(createPose(-2), createPose(2), { obstacles: [{ circle: [0, 0], radius: 1 }] }),
      'unknown-option',
      /planar/,
    );
  });

  it.each(['se2', 'reeds-shepp'])('turns the rod in the plane, in %s', (space) => {
    const planar = meshWorld({
      obstacles: createWall(space === 'se2' ? 0.4 : 0.95),
      robot: space === 'se2' ? robot : createBoxMesh([-1, -0.1, -0.1], [1, 0.1, 0.1]),
      bounds,
      planar: true,
    });
    const { path } = createPlanner('rrt-connect', planar, { space }).plan(
      { x: -2, y: 2, theta: 0 },
      { x: 2, y: 2, theta: 0 },
    );
    expect(path.sample(0.05).some((pose) => hasMeshCollision(planar, liftToPose3(pose)))).toBe(false);
  });
});

describe('in a custom space', () => {
  const getDistance = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));
  const computeDotProduct = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
  /** Whether a line keeps out of the unit ball. */
  function isMotionFree(from, to) {
    const step = to.map((value, axis) => value - from[axis]);
    const fraction = Math.max(0, Math.min(1, -computeDotProduct(from, step) / computeDotProduct(step, step) || 0));
    return Math.hypot(...from.map((value, axis) => value + fraction * step[axis])) > 1;
  }
  const createCubeSpace = (dimension) => ({
    dimension,
    sample: (random) => Array.from({ length: dimension }, () => 6 * random() - 3),
    distance: getDistance,
    motionFree: isMotionFree,
  });

  it('approaches the shortest path around a ball in four dimensions', () => {
    const { path } = createCustomRrtConnect(createCubeSpace(4), { improveSamples: 500 }).plan(
      [-2, 0, 0, 0],
      [2, 0, 0, 0],
    );
    expect(path.waypoints.slice(1).every((to, leg) => isMotionFree(path.waypoints[leg], to))).toBe(true);
    const shortest = 2 * Math.sqrt(3) + Math.PI / 3;
    expect(path.length).toBeGreaterThan(shortest);
    expect(path.length).toBeLessThan(1.01 * shortest);
  });

  it('never takes a motion that does not exist', () => {
    const downstream = {
      ...createCubeSpace(2),
      directed: true,
      distance: (a, b) => (b[0] < a[0] ? Infinity : getDistance(a, b)),
    };
    const planner = createCustomRrtConnect(downstream, { samples: 500, improveSamples: 200 });
    const xs = planner.plan([-2, 0], [2, 0]).path.waypoints.map(([x]) => x);
    expect(xs).toEqual(xs.toSorted((a, b) => a - b));
    expect(planner.plan([2, 0], [-2, 0]).status).toBe('no-path');
  });
});
