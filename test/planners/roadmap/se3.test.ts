import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/core/random.js';
import {
  checkPath,
  compareSpanners,
  createPlanner,
  deserializePlanner,
  polygonWorld,
  serializePlanner,
} from '../../../src/index.js';
import { checkMeshPath, deserializeMeshPlanner, meshWorld } from '../../../src/mesh.js';
import { loadWorld } from '../../../src/node/index.js';
import { Neighbors } from '../../../src/state-space/neighbors/neighbors.js';
import { Se3Index } from '../../../src/state-space/neighbors/se3-index.js';
import { convertStateToPose3, convertPose3ToState } from '../../../src/world/mesh/pose3.js';
import { expectDrivable, expectRoadspanError } from '../../support/expect.js';
import {
  createBoxMesh,
  hasPathCollision,
  liftToPose3,
  hasMeshCollision,
  computeOmplDistance,
  transformPoint,
  samplePose,
} from '../../support/mesh-oracle.js';

const bounds = { minX: -5, minY: -5, minZ: -5, maxX: 5, maxY: 5, maxZ: 5 };
const rod = createBoxMesh([-1, -0.2, -0.2], [1, 0.2, 0.2]);
const pillar = meshWorld({ obstacles: createBoxMesh([-1, -3, -9], [1, 3, 9]), robot: rod, bounds });
const [left, right] = [-4, 4].map((x) => ({ x, y: 0, z: 0, qx: 0, qy: 0, qz: 0, qw: 1 }));
const negateQuaternion = (pose) => ({ ...pose, qx: -pose.qx, qy: -pose.qy, qz: -pose.qz, qw: -pose.qw });

test.each([0.01, 0.5, 40])('finds exact neighbors at rotation weight %d, for both q and −q', (weight) => {
  const random = new Random(1);
  const poses = Array.from({ length: 1500 }, () => samplePose(random, 5));
  const index = new Se3Index(weight);
  for (const pose of poses) index.add(convertPose3ToState(pose), 0);
  const found = new Neighbors();
  for (let query = 0; query < 40; query++) {
    const pose = samplePose(random, 5);
    const distances = poses.map((other) => computeOmplDistance(pose, other, 2 * weight));
    const nearest = [...distances.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, 20);
    for (const queryPose of [pose, negateQuaternion(pose)]) {
      index.findNearest(convertPose3ToState(queryPose), 0, 20, false, found);
      expect([...found.ids.subarray(0, found.count)]).toEqual(nearest);
    }
  }
});

test("rotations are uniform, and edges have OMPL's lengths", () => {
  const graph = createPlanner('prm', meshWorld({ obstacles: [], robot: rod, bounds }), { samples: 4000 }).graph();
  const poses = Array.from({ length: 4000 }, (_, vertex) => convertStateToPose3(graph.vertex(vertex)));
  const getFraction = (predicate) => poses.filter(predicate).length / poses.length;
  for (const angle of [1, 2, 2.8]) {
    expect(
      Math.abs(getFraction(({ qw }) => 2 * Math.acos(Math.abs(qw)) < angle) - (angle - Math.sin(angle)) / Math.PI),
    ).toBeLessThan(0.025);
  }
  for (const height of [-0.5, 0, 0.7]) {
    expect(
      Math.abs(getFraction((pose) => transformPoint([0, 0, 1], pose)[2] - pose.z < height) - (height + 1) / 2),
    ).toBeLessThan(0.025);
  }
  const errors = [...graph.edges()].map(([a, b, length]) => Math.abs(length - computeOmplDistance(poses[a], poses[b])));
  expect(Math.max(...errors)).toBeLessThan(1e-9);
});

test.each(['window', 'bug-trap-3d'])('%s is solved by a path that brute force finds free', async (name) => {
  const world = await loadWorld(`environments/${name}.cfg`);
  const planner = createPlanner('prm', world, { samples: 1000 });
  const { path } = planner.growUntilSolved(world.start, world.goal, { timeLimit: 100 });
  expect([path.start, path.end]).toEqual([world.start, world.goal]);
  expect(hasPathCollision(world, path.waypoints, 60)).toBe(false);
  expect(hasPathCollision(world, [world.start, world.goal], 60)).toBe(true);
  for (const poses of [path, path.sample(0.37), path.waypoints.toReversed()])
    expect(checkMeshPath(world, poses).ok).toBe(true);
});

test('the twisted tubes begin linked, and end apart', async () => {
  const world = await loadWorld('environments/twisted-tubes.cfg');
  expect(world.robot.length / 9).toBeGreaterThan(2000);
  for (const end of [world.start, world.goal]) expect(checkMeshPath(world, [end]).ok).toBe(true);
  const random = new Random(1);
  const pulls = Array.from({ length: 50 }, () => {
    const { x, y, z } = samplePose(random, 1);
    const scale = 30 / Math.hypot(x, y, z);
    return { ...world.start, x: world.start.x + scale * x, y: world.start.y + scale * y, z: world.start.z + scale * z };
  });
  expect(pulls.filter((pull) => checkMeshPath(world, [world.start, pull]).ok)).toEqual([]);
});

describe('a roadmap around a pillar', () => {
  const planner = createPlanner('prm', pillar, { space: 'se3', samples: 400 });

  test('resolves its defaults, and reports its check step', () => {
    expect(planner.options).toMatchObject({ space: 'se3', rotationWeight: 0.5, checkStep: 1e-4 });
    expect(planner.guarantee.against).toMatch(/no point of the robot moves more than 0.0001 world units/);
  });

  test('handles the edge cases', () => {
    expect(planner.plan(left, negateQuaternion(left)).path.length).toBe(0);
    expect(planner.plan({ x: -4, y: 0, z: 0 }, [right, { ...left, y: 1 }]).goalIndex).toBe(1);
    expect(planner.plan({ ...left, x: -1.5 }, right).status).toBe('start-blocked');
    expect(planner.plan(left, { ...right, x: 2 }).status).toBe('goal-blocked');
    expect(planner.plan(left, { ...right, z: 6 }).status).toBe('out-of-bounds');
    expect(planner.plan({ ...left, x: -2.0002 }, right).status).toBe('solved');
  });

  test('interpolates a half turn identically in both directions', () => {
    const turned = { ...left, qz: 1, qw: 0 };
    const [there, back] = [planner.plan(left, turned).path, planner.plan(turned, left).path];
    expect(there.length).toBeCloseTo(Math.PI / 2, 12);
    expect(computeOmplDistance(there.at(0.5), back.at(Math.PI / 2 - 0.5))).toBeLessThan(1e-7);
  });

  test('grows identically after being saved and loaded', () => {
    const bytes = serializePlanner(planner);
    const loaded = deserializeMeshPlanner(bytes);
    expect(loaded.plan(left, right).path.waypoints).toEqual(planner.plan(left, right).path.waypoints);
    expect(Buffer.compare(serializePlanner(loaded), bytes)).toBe(0);
    loaded.grow(100);
    expect([...loaded.graph().edges()]).toEqual([...createPlanner('prm', pillar, { samples: 500 }).graph().edges()]);
    expectRoadspanError(() => deserializePlanner(bytes), 'unsupported-format', /deserializeMeshPlanner/);
  });

  test('rejects invalid input', async () => {
    const polygons = polygonWorld({ bounds: { minX: 0, minY: 0, maxX: 1, maxY: 1 }, obstacles: [] });
    for (const [action, message] of [
      [() => planner.plan({ x: 1, y: 2 }, right), /`start` must be \{ x, y, z, .*not a planar pose/],
      [() => planner.plan(left, { ...right, qw: 0 }), /`goal` has a quaternion of length 0/],
      [() => planner.plan(left, { x: 4, y: 0, z: 0, qz: 1 }), /`goal.qx`/],
      [() => createPlanner('astar', pillar), /astar cannot plan in a world of meshes/],
      [() => createPlanner('prm', pillar, { space: 'se2' }), /must be se3/],
      [() => createPlanner('prm', pillar, { checkStep: 1e-12 }), /`checkStep` must be at least/],
      [() => createPlanner('prm', polygons, { space: 'se3' }), /is for a world of meshes/],
      [() => createPlanner('prm', structuredClone(pillar)), /pass it through meshWorld/],
      [() => meshWorld({ obstacles: [...rod.slice(1), NaN], robot: rod, bounds }), /`obstacles\[107\]`.*NaN/],
      [() => meshWorld({ obstacles: rod, robot: [], bounds }), /`robot` must hold a triangle/],
    ]) {
      expectRoadspanError(action, 'invalid-argument', message);
    }
    expect(createPlanner('prm', meshWorld(structuredClone(pillar)), { samples: 5 }).stats.vertices).toBe(5);
  });
});

test('a sheet across the world leaves no path', () => {
  const world = meshWorld({
    obstacles: [0, -99, -99, 0, 99, -99, 0, 0, 99],
    robot: rod.map((value) => value / 1000),
    bounds,
  });
  expect(createPlanner('prm', world, { samples: 500 }).plan(left, right).status).toBe('no-path');
});

test('spanners keep their bounds', () => {
  const { rows, settings } = compareSpanners(pillar, {
    samples: 400,
    spanners: ['wss', 'greedy'],
    stretches: [3.3],
    timedQueries: 2,
  });
  expect(settings.space).toBe('se3');
  for (const row of rows.slice(1)) {
    expect(row.edgeShare).toBeLessThan(1);
    expect(row.worstStretch).toBeLessThanOrEqual(3.3);
  }
});

test('counts blocked poses and blocked motions separately', () => {
  const check = checkMeshPath(pillar, [left, right, { ...right, x: 1.5 }, right, { ...right, y: 3 }]);
  expect(check).toMatchObject({ ok: false, blockedPoses: 1, blockedMotions: 1, length: 16 });
  expect(check.firstFault.distance).toBeCloseTo(2, 4);
});

describe('a planar world of meshes', () => {
  const flat = { minX: -5, minY: -5, maxX: 5, maxY: 5 };
  // The beam is above the robot, and would block the path if the meshes were projected onto the plane.
  const obstacles = [...createBoxMesh([-1, -9, -1], [1, 2, 1]), ...createBoxMesh([-1, 2, 0.5], [1, 9, 1])];
  const world = meshWorld({ planar: true, obstacles, robot: rod, bounds: flat });
  const [from, to] = [-3.5, 3.5].map((x) => ({ x, y: -2, theta: -Math.sign(x) * 1.5 }));

  test.each(['se2', 'dubins', 'reeds-shepp'])('%s passes under the beam, inside the volume', (space) => {
    const planner = createPlanner('prm', world, { space, samples: 300 });
    const { path } = deserializeMeshPlanner(serializePlanner(planner)).plan(from, to);
    const poses = path.sample(0.05);
    expect(poses.filter((pose) => hasMeshCollision(world, liftToPose3(pose)))).toEqual([]);
    if (space !== 'se2') expectDrivable(path, 1);
    expect(checkMeshPath(world, poses, { turningRadius: 1 })).toMatchObject({ free: true, drivable: space !== 'se2' });
    expect(checkMeshPath(world, path).ok).toBe(true);
    const graph = planner.graph();
    const empty = polygonWorld({ bounds: flat, obstacles: [] });
    expect([...graph.edges()].filter(([a, b]) => !checkPath(empty, graph.edgePath(a, b)).free)).toEqual([]);
  });

  test('is se2 unless it names a space', () => {
    expect(createPlanner('prm', world, { samples: 1 }).options.space).toBe('se2');
    const { options } = createPlanner('prm', { ...world, space: 'dubins', turningRadius: 2 }, { samples: 1 });
    expect(options).toMatchObject({ space: 'dubins', turningRadius: 2 });
    expect(checkMeshPath(world, [from, to])).toMatchObject({ blockedPoses: 0, blockedMotions: 1 });
  });
});
