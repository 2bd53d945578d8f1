import { expect, test } from 'vitest';
import { createLatticeScsg } from '../../../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { createChecker } from '../../../src/collision/checker.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';
import { polygonWorld } from '../../../src/world/polygon-world.js';
import { findFirstCollision } from '../../support/oracle.js';
import { CAR, expectContinuous, createRandomMap, ReferenceLattice, TURN_IN_PLACE } from './support.js';

const createBoxRobot = (back, front, halfWidth) => ({
  footprint: [
    [-back, -halfWidth],
    [front, -halfWidth],
    [front, halfWidth],
    [-back, halfWidth],
  ],
});
const NOTCHED = {
  footprint: [
    [-0.7, -0.8],
    [1.6, -0.8],
    [0.2, 0],
    [1.6, 0.8],
    [-0.7, 0.8],
  ],
};

test.each([
  ['a disc', CAR, { radius: 0.7 }, { radius: 0.71 }],
  ['a long tail', CAR, createBoxRobot(1.9, 0.3, 0.4), createBoxRobot(1.94, 0.34, 0.44)],
  ['a box that spins', TURN_IN_PLACE, createBoxRobot(1.2, 1.2, 0.3), createBoxRobot(1.24, 1.24, 0.34)],
  ['a body beside its reference point', CAR, createBoxRobot(-0.8, 1.4, 0.2), createBoxRobot(-0.76, 1.44, 0.24)],
])(
  'for %s, costs lie between those of exact checks on the robot and on one a little larger',
  (_, set, robot, larger) => {
    const map = createRandomMap(11, { width: 24, height: 20, boxes: 6 });
    const [exact, padded] = [robot, larger].map((shape) => new ReferenceLattice(map, set, shape));
    const planner = createLattice(map, { primitives: set, robot });
    let solvable = 0;
    for (const { start, goal, cost } of padded.sampleQueries(1, 10, 8)) {
      const getStateIndex = (pose) => padded.poses.indexOf(pose);
      const actualCost = planner.plan(start, goal).path?.cost ?? Infinity;
      expect(actualCost).toBeLessThanOrEqual(cost + 1e-6);
      expect(actualCost).toBeGreaterThanOrEqual(
        exact.computeCostsFrom(getStateIndex(start))[getStateIndex(goal)] - 1e-6,
      );
      if (cost < Infinity) solvable++;
    }
    expect(solvable).toBeGreaterThan(10);
  },
);

const ROTATED_MAP = createRandomMap(12, { width: 14, height: 12, boxes: 4, origin: [1e6, -3, 1.1] });
const POLYGONS = polygonWorld({
  bounds: { minX: -3, minY: 2, maxX: 12.3, maxY: 15.6 },
  obstacles: [
    {
      polygon: [
        [4, 2],
        [4.001, 2],
        [5, 7],
      ],
    },
    { circle: [5.2, 12.1], radius: 0.05 },
  ],
});

test.each([
  ['a point on a turned map', ROTATED_MAP, { radius: 0 }],
  ['a notched robot on a turned map', ROTATED_MAP, NOTCHED],
  ['a disc among polygons', POLYGONS, { radius: 0.9 }],
  ['a robot that could cover an obstacle', POLYGONS, createBoxRobot(2.1, 2.1, 1.7)],
])('every move of %s is free', (_, world, robot) => {
  const graph = createLattice(world, { primitives: CAR, robot }).graph();
  const checker = createChecker(world, robot);
  const edges = [...graph.edges()];
  expect(edges.length).toBe(graph.edgeCount);
  expect(edges.length).toBeGreaterThan(100);
  const collidingEdges = edges.filter(([from, to], index) => {
    const path = graph.edgePath(from, to);
    if (index % 100 === 0 && findFirstCollision(world, robot, path, 0.05)) return true;
    return !checker.isPoseFree(...graph.vertex(from)) || !checker.areSegmentsFree(path.segments);
  });
  expect(collidingEdges).toEqual([]);
});

test('a point robot does not pass between cells that touch at a corner', () => {
  const map = asciiWorld(Array.from({ length: 12 }, (_, y) => '.'.repeat(11 - y) + '#' + '.'.repeat(y)));
  for (const primitives of [CAR, TURN_IN_PLACE, 'unicycle', 'urban']) {
    const result = createLattice(map, { primitives }).plan({ x: 2, y: 2, theta: Math.PI / 4 }, { x: 9, y: 9 });
    expect(result.status).toBe('no-path');
  }
});

test('the edges of a subgoal graph are free paths of the stated cost', () => {
  const graph = createLatticeScsg(ROTATED_MAP, { primitives: CAR, bound: 6 }).graph();
  const getVertexPose = (vertex) => (([x, y, theta]) => ({ x, y, theta }))(graph.vertex(vertex));
  const checker = createChecker(ROTATED_MAP, { radius: 0 });
  expect(graph.edgeCount).toBeGreaterThan(graph.vertexCount);
  for (const [from, to, cost] of graph.edges()) {
    const path = graph.edgePath(from, to);
    expectContinuous(path, getVertexPose(from), getVertexPose(to));
    expect(path.cost).toBeLessThanOrEqual(cost + 1e-6);
    expect(checker.areSegmentsFree(path.segments)).toBe(true);
  }
});
