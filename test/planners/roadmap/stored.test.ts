import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { unpackContainer } from '../../../src/io/storage/container.js';
import { checkPath, createPlanner, createPrm, deserializePlanner, serializePlanner } from '../../../src/index.js';
import { deserializeMeshPlanner } from '../../../src/mesh.js';
import { expectDrivable } from '../../support/expect.js';
import { fuzzParser, mutateStored } from '../../support/mutate.js';
import { findFirstCollision } from '../../support/oracle.js';
import {
  SMALL_MESH_PLANNERS,
  SMALL_PLANNERS,
  smallPolygonWorld,
  createSmallQueries,
} from '../../support/small-planners.js';

describe('a Reeds–Shepp roadmap that version 0.1.0 saved with an edge checked along a wrong curve', () => {
  const bytes = readFileSync(new URL('../../fixtures/wrong-curves/prm-reeds-shepp.roadspan', import.meta.url));
  const { states, offsets, targets } = unpackContainer(new Uint8Array(bytes)).built.sections;
  const planner = deserializePlanner(bytes);
  const { world, robot } = planner;
  const graph = planner.graph();
  const getPose = (vertex) => ({ x: states[3 * vertex], y: states[3 * vertex + 1], theta: states[3 * vertex + 2] });
  const stored = [...offsets.keys()].flatMap((from) =>
    [...targets.subarray(offsets[from], offsets[from + 1] ?? 0)].filter((to) => to > from).map((to) => [from, to]),
  );
  const isBlocked = ([from, to]) => findFirstCollision(world, robot, graph.edgePath(from, to)) !== undefined;

  it('loads with all its samples, and with only free edges of the correct lengths', () => {
    expect(Array.from({ length: graph.vertexCount }, (_, vertex) => graph.vertex(vertex)).flat()).toEqual([...states]);
    expect([...graph.edges()].filter(isBlocked)).toEqual([]);
    for (const [from, to, length] of graph.edges()) expect(graph.edgePath(from, to).length).toBeCloseTo(length, 4);
  });

  it('avoids the blocked edge, and keeps the bound on the others', () => {
    expect(stored.filter(isBlocked).length).toBeGreaterThan(0);
    for (const [from, to] of stored) {
      const { path } = planner.plan(getPose(from), getPose(to), { smooth: false });
      expect(checkPath(world, path, { robot }).ok).toBe(true);
      expectDrivable(path, 1, 0.5);
      if (!isBlocked([from, to])) expect(path.length).toBeLessThan(1.5 * graph.edgePath(from, to).length + 1e-6);
    }
  });
});

it('does not modify a valid Reeds–Shepp roadmap whose grown edges are collinear with a heading', () => {
  const planner = createPrm(smallPolygonWorld, { space: 'reeds-shepp', samples: 1, robot: { radius: 0.9 } });
  expect(planner.growUntilSolved({ x: 7, y: 2, theta: 1.57 }, { x: 3.9, y: 2 }, { timeLimit: 60 }).status).toBe(
    'solved',
  );
  expect(planner.stats.vertices).toBeGreaterThan(200);
  const bytes = serializePlanner(planner);
  expect(Buffer.compare(serializePlanner(deserializePlanner(bytes)), bytes)).toBe(0);
});

it.each([...SMALL_PLANNERS.filter(([, name]) => name === 'prm'), ...SMALL_MESH_PLANNERS])(
  'a corrupt %s is rejected, or plans and grows',
  (label, name, world, options) => {
    const deserialize = world.kind === 'meshes' ? deserializeMeshPlanner : deserializePlanner;
    const toEndpoint = ({ x, y, theta }) => (label === 'prm-se3' ? { x, y, z: 0 } : { x, y, theta });
    const loadAndPlan = (bytes) => {
      const planner = deserialize(bytes);
      for (const { start, goal } of createSmallQueries(3))
        planner.plan(toEndpoint(start), toEndpoint(goal), { smooth: false });
      planner.grow(2);
    };
    fuzzParser([serializePlanner(createPlanner(name, world, options))], mutateStored, loadAndPlan, { runs: 150 });
  },
);
