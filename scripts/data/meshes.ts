// OMPL.app's own problems, from the directory that OMPLAPP_RESOURCES names.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createPrm, parsePaths } from '../../src/index.js';
import { checkMeshPath, parseMesh, parseSe3Paths, type SpatialMeshWorld } from '../../src/mesh.js';
import { loadMeshWorld } from '../../src/node/load.js';
import { hasPathCollision } from '../../test/support/mesh-oracle.js';

/** As assimp finds them with OMPL.app's settings. */
const CENTRES = {
  alpha_robot: [-21.9099, -11.107, -14.1355],
  Easy_robot: [270.4043, 160.6562, -297.8237],
  bugtrap_robot: [17.1814, 0.8941, -4.6183],
};
/** Lengths in OMPL's distance. */
const SPATIAL_PATHS = {
  'alpha-1.1': 679.84,
  'alpha-1.5': 691.27,
  Apartment: 415.75,
  cubicles: 2434.51,
  Easy: 286.26,
  Twistycool: 213.85,
};
/** The motions that FCL finds blocked at 50 steps each. */
const PLANAR_PATHS = {
  Barriers: 1,
  BugTrap_planar: 0,
  Maze_planar: 0,
  RandomPolygons_planar: 0,
  UniqueSolutionMaze: 2,
};

export async function checkMeshes(): Promise<string> {
  const directory = process.env.OMPLAPP_RESOURCES;
  if (directory === undefined)
    return 'skipped: set OMPLAPP_RESOURCES to the resources directory of a copy of ompl/omplapp';
  for (const [name, expected] of Object.entries(CENTRES)) {
    const { centre } = parseMesh(readFileSync(`${directory}/3D/${name}.dae`));
    assert.ok(Math.hypot(...centre.map((value, axis) => value - expected[axis])) < 2e-4, `${name}: ${centre}`);
  }
  for (const [name, length] of Object.entries(SPATIAL_PATHS)) {
    const [poses] = parseSe3Paths(readFileSync(`${directory}/3D/${name}.path`));
    const check = checkMeshPath(await loadMeshWorld(`${directory}/3D/${name}.cfg`), poses);
    assert.ok(check.ok && Math.abs(check.length - length) < 0.01, `${name}: ${JSON.stringify(check)}`);
  }
  for (const [name, motions] of Object.entries(PLANAR_PATHS)) {
    const [poses] = parsePaths(readFileSync(`${directory}/2D/${name}.path`));
    const { blockedPoses, blockedMotions } = checkMeshPath(await loadMeshWorld(`${directory}/2D/${name}.cfg`), poses);
    assert.deepEqual([blockedPoses, blockedMotions], [0, motions], name);
  }
  for (const name of ['Easy', 'cubicles']) {
    const world = (await loadMeshWorld(`${directory}/3D/${name}.cfg`)) as SpatialMeshWorld;
    const result = createPrm(world, { samples: 3000 }).growUntilSolved(world.start!, world.goal!, { timeLimit: 120 });
    assert.ok(result.status === 'solved', `${name}: ${result.status}`);
    assert.ok(!hasPathCollision(world, result.path.waypoints, 50), `${name}: the path collides`);
  }
  const paths = Object.keys({ ...SPATIAL_PATHS, ...PLANAR_PATHS }).length;
  return `reference points match, ${paths} sample paths have free poses, and Easy and cubicles are solved`;
}
