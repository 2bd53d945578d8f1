import { describe, expect, it } from 'vitest';
import { createPlanner, renderSvg } from '../../../src/index.js';
import { expectRoadspanError } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import { createBoxObstacle, CLUTTERED_WORLD, createPose, createBoxWorld } from '../../support/vehicles.js';

const vehicle = { drive: 'car', radius: 0.2, turningRadius: 0.6 };
const [start, goal] = [createPose(1, 1), createPose(9, 1)];
/** The goal faces out of a slot that is too narrow to turn in. */
const deadEnd = createBoxWorld(5, 2, [createBoxObstacle(3, 0, 5, 0.6), createBoxObstacle(3, 1.4, 5, 2)]);

function expectTree(graph, world, root, inward) {
  const edges = [...graph.edges()];
  expect([edges.length, graph.vertexCount]).toEqual([graph.edgeCount, graph.edgeCount + 1]);
  const parents = new Map(edges.map(([from, to]) => (inward ? [from, to] : [to, from])));
  expect(parents.size).toBe(edges.length);
  const rootVertex = [...Array(graph.vertexCount).keys()].find((vertex) => !parents.has(vertex));
  expect(graph.vertex(rootVertex).slice(0, 2)).toEqual([root.x, root.y]);
  for (const [from, to] of edges.slice(0, 60)) {
    const path = graph.edgePath(from, to);
    const endpoints = [path.at(0), path.at(path.length)].flatMap(({ x, y }) => [x, y]);
    expect(endpoints).toEqual(
      [from, to].flatMap((end) => graph.vertex(end).slice(0, 2)).map((x) => expect.closeTo(x, 6)),
    );
    expect(path.segments.every(({ direction }) => direction === 1)).toBe(true);
    // A robot may touch the world's edge, and the oracle forbids that.
    expect(findFirstCollision(world, { radius: vehicle.radius - 1e-6 }, path)).toBeUndefined();
  }
}

describe.each(['hybrid-astar', 'rrt-connect'])('explore of %s', (name) => {
  const createTestPlanner = (world) =>
    createPlanner(name, world, { vehicle, ...(name === 'rrt-connect' && { samples: 400 }) });

  it('returns the result of plan, with a tree of free motions from the start', () => {
    const planner = createTestPlanner(CLUTTERED_WORLD);
    const { result, fromStart } = planner.explore(start, goal);
    const planned = planner.plan(start, goal);
    expect(result).toEqual(planned);
    expect(result.path.segments).toEqual(planned.path.segments);
    expect(fromStart.edgeCount).toBeGreaterThan(3);
    expectTree(fromStart, CLUTTERED_WORLD, start, false);
    expect(renderSvg(CLUTTERED_WORLD, { graph: fromStart }).length).toBeGreaterThan(renderSvg(CLUTTERED_WORLD).length);
  });

  it('returns both trees of a failed query', () => {
    const end = createPose(4, 1, Math.PI);
    const { result, fromStart, toGoal } = createTestPlanner(deadEnd).explore(start, end);
    expect(result.status).toBe('no-path');
    expect(toGoal.edgeCount).toBeGreaterThan(0);
    expectTree(fromStart, deadEnd, start, false);
    expectTree(toGoal, deadEnd, end, true);
  });

  it('returns empty trees for a blocked endpoint, and rejects multi-search options', () => {
    const planner = createTestPlanner(CLUTTERED_WORLD);
    const { result, fromStart, toGoal } = planner.explore(start, goal, { obstacles: [createBoxObstacle(0, 0, 2, 2)] });
    expect([result.status, fromStart.vertexCount, toGoal.vertexCount]).toEqual(['start-blocked', 0, 0]);
    expect(() => fromStart.vertex(0)).toThrow(/vertex/);
    expectRoadspanError(() => planner.explore(start, goal, { via: [] }), 'unknown-option', /via/);
  });
});
