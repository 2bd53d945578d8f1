// Roadmap paths on real maps, against the tests' brute-force collision checker.
import assert from 'node:assert/strict';
import { Random } from '../../src/core/random.js';
import { createPrm, type PrmOptions } from '../../src/index.js';
import { loadWorld } from '../../src/node/index.js';
import { findFirstCollision } from '../../test/support/oracle.js';

const CART = {
  footprint: [
    [-0.3, -0.2],
    [0.4, -0.2],
    [0.4, 0.2],
    [-0.3, 0.2],
  ],
} as const;
const CASES: readonly [string, PrmOptions][] = [
  ['ros/nav2/depot.yaml', { space: 'dubins', turningRadius: 0.5, robot: { radius: 0.25 } }],
  ['ros/nav2/warehouse.yaml', { space: 'reeds-shepp', robot: CART }],
  ['ros/nav2/tb3_sandbox.yaml', { space: 'se2', robot: CART }],
  ['ros/willow/willow-2010-02-18-0.10.yaml', { robot: { radius: 0.1 }, samples: 40_000 }],
  ['fields/field-20.json', { space: 'dubins', turningRadius: 0.5 }],
];
const QUERIES = 12;

export async function checkRoadmaps(data: string): Promise<string> {
  let checked = 0;
  for (const [file, options] of CASES) {
    const world = await loadWorld(`${data}/${file}`);
    const planner = createPrm(world, { samples: 5000, ...options });
    const graph = planner.graph();
    const random = new Random(1);
    let solved = 0;
    for (let query = 0; query < QUERIES; query++) {
      const [start, goal] = [0, 1].map(() => {
        const [x, y, theta] = graph.vertex(random.nextInt(graph.vertexCount));
        return { x, y, theta };
      });
      const result = planner.plan(start, goal);
      if (result.status !== 'solved') continue;
      solved++;
      assert.equal(
        findFirstCollision(world, planner.options.robot, result.path),
        undefined,
        `${file}: a path collides`,
      );
    }
    assert.ok(solved >= QUERIES / 3, `${file}: only ${solved} of ${QUERIES} queries were solved`);
    checked += solved;
  }
  return `${checked} paths on ${CASES.length} maps are free`;
}
