// One small planner of every name, and queries for them.
import { Random } from '../../src/core/random.js';
import { asciiWorld, generateControlSet, PLANNER_NAMES, polygonWorld } from '../../src/index.js';
import { meshWorld } from '../../src/mesh.js';
import { createBoxMesh } from './mesh-oracle.js';

export const smallMap = asciiWorld(
  Array.from({ length: 20 }, (_, y) =>
    Array.from({ length: 24 }, (_, x) =>
      (x === 11 && y < 7) || (x > 17 && y === 16) || (x === 18 && y > 16) ? '#' : '.',
    ).join(''),
  ),
  { resolution: 0.5, origin: { x: -3, y: 1, theta: 0.3 } },
);
export const smallPolygonWorld = polygonWorld({
  bounds: { minX: -4, minY: 1, maxX: 8, maxY: 12 },
  obstacles: [
    { circle: [2, 6], radius: 0.8 },
    {
      polygon: [
        [5, 0],
        [6, 0],
        [5.5, 4],
      ],
    },
  ],
  robot: { radius: 0.1 },
  start: [-2, 3, 0],
});

const FOUR_HEADINGS = generateControlSet({ resolution: 0.5, turningRadius: 1, headings: 4, reverse: true });

const OPTIONS = {
  prm: { space: 'dubins', samples: 80 },
  'rrt-connect': { space: 'dubins', samples: 150 },
  'lattice-sg': { primitives: FOUR_HEADINGS, bound: 8, landmarks: 1 },
  'lattice-scsg': { primitives: FOUR_HEADINGS, bound: 12, landmarks: 1 },
  'astar-dh': { pivots: 2 },
  'tree-cache': { roots: 2 },
};

/** File name, planner name, world and options. */
export const SMALL_PLANNERS = [
  ...PLANNER_NAMES.map((name) => [name, name, smallMap, OPTIONS[name] ?? {}]),
  ['prm-r2', 'prm', smallPolygonWorld, { samples: 80 }],
  [
    'prm-se2',
    'prm',
    smallPolygonWorld,
    {
      samples: 80,
      space: 'se2',
      spanner: 'wss-paper',
      robot: {
        footprint: [
          [0.3, 0],
          [-0.1, 0.1],
          [-0.1, -0.1],
        ],
      },
    },
  ],
  ['prm-reeds-shepp', 'prm', smallPolygonWorld, { samples: 80, space: 'reeds-shepp', spanner: 'wss' }],
  ['astar-costs', 'astar', smallPolygonWorld, { resolution: 0.5, cellCosts: true, inflation: 1 }],
];

const meshes = {
  obstacles: createBoxMesh([1, 5, -9], [3, 9, 9]),
  robot: createBoxMesh([-0.4, -0.1, -0.1], [0.4, 0.1, 0.1]),
};

/** Like `SMALL_PLANNERS`, for mesh worlds. The 3-D planner needs a z in its queries. */
export const SMALL_MESH_PLANNERS = [
  [
    'prm-se3',
    'prm',
    meshWorld({ ...meshes, bounds: { ...smallPolygonWorld.bounds, minZ: -1, maxZ: 1 } }),
    { samples: 80 },
  ],
  [
    'prm-planar-meshes',
    'prm',
    meshWorld({ ...meshes, planar: true, bounds: smallPolygonWorld.bounds }),
    { samples: 80 },
  ],
];

export function createSmallQueries(count: number) {
  const random = new Random(8);
  const samplePose = () => ({
    x: random.nextInRange(-4, 7),
    y: random.nextInRange(3, 12),
    theta: random.nextInRange(-3, 3),
  });
  return Array.from({ length: count }, () => ({ start: samplePose(), goal: samplePose() }));
}

export const toPlainJson = (value) => JSON.parse(JSON.stringify(value));
