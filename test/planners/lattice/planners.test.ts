import { describe, expect, test } from 'vitest';
import { generateControlSet } from '../../../src/planners/lattice/control-sets/generate.js';
import { createLatticeScsg, createLatticeSg } from '../../../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../../../src/planners/lattice/lattice-planner.js';
import { asciiWorld } from '../../../src/world/occupancy-world.js';
import { computeAngleDifference } from '../../support/expect.js';
import { findFirstCollision } from '../../support/oracle.js';
import {
  CAR,
  expectContinuous,
  FORWARD_ONLY,
  isPrimitiveChain,
  createRandomMap,
  ReferenceLattice,
  TURN_IN_PLACE,
} from './support.js';

const REACHABILITY_KINDS = ['distance', 'freespace', 'canonical'];
const PLANNERS = [
  ['lattice', createLattice, {}],
  ['the Euclidean heuristic', createLattice, { heuristic: 'euclid' }],
  ['weighted A*', createLattice, { weight: 1.5 }],
  ['the 2-D heuristic', createLattice, { heuristic: '2d', weight: 2 }],
  ...REACHABILITY_KINDS.flatMap((reach) => [
    [`grown, ${reach}`, createLatticeSg, { reach, bound: 7 }],
    [`pruned, ${reach}`, createLatticeSg, { reach, bound: 4, construction: 'prune', landmarks: 0 }],
    [`strongly connected, ${reach}`, createLatticeScsg, { reach, bound: 8 }],
    [`a bound below most moves, ${reach}`, createLatticeScsg, { reach, bound: 2, placement: 'paper', smooth: false }],
  ]),
  ['strongly connected, with a stretch', createLatticeScsg, { bound: 4, smooth: false, stretch: 1.1 }],
  ['thinned', createLatticeSg, { bound: 6, stretch: 1.4 }],
];
const createProblem = (seed, primitives, size = {}) => {
  const map = createRandomMap(seed, size);
  const reference = new ReferenceLattice(map, primitives);
  return { map, primitives, reference, queries: reference.sampleQueries(seed, 8, 6) };
};
const PROBLEMS = [
  createProblem(1, CAR),
  createProblem(2, FORWARD_ONLY, { boxes: 6, width: 26 }),
  createProblem(3, TURN_IN_PLACE, { boxes: 14 }),
];

function expectGuarantee(planner, result, optimalCost) {
  expect(result.status).toBe(optimalCost < Infinity ? 'solved' : 'no-path');
  if (optimalCost === Infinity) return expect(result.proven).toBe(true);
  const { kind, stretch = kind === 'optimal' ? 1 : 1e9 } = planner.guarantee;
  expect(result.path.cost).toBeGreaterThanOrEqual(optimalCost * (1 - 1e-7));
  expect(result.path.cost).toBeLessThanOrEqual(optimalCost * stretch * (1 + 1e-7));
}

test('the random problems include solvable and unsolvable queries', () => {
  const costs = PROBLEMS.flatMap(({ queries }) => queries.map(({ cost }) => cost));
  expect(costs.filter(Number.isFinite).length).toBeGreaterThan(50);
  expect(costs.filter((cost) => cost === Infinity).length).toBeGreaterThan(20);
});

describe.each(PLANNERS)('%s', (_name, createPlanner, options) => {
  test.each(PROBLEMS.map((_, index) => index))('meets its guarantee relative to Dijkstra on problem %i', (index) => {
    const { map, primitives, reference, queries } = PROBLEMS[index];
    const planner = createPlanner(map, { primitives, ...options });
    queries.forEach(({ start, goal, cost, costs }, queryIndex) => {
      const result = planner.plan(start, goal);
      expectGuarantee(planner, result, cost);
      if (result.status === 'solved') {
        expectContinuous(result.path, start, goal);
        expect(isPrimitiveChain(primitives, result.path)).toBe(true);
        if (queryIndex % 8 === 0) expect(findFirstCollision(map, { radius: 0 }, result.path, 0.1)).toBeUndefined();
      }
      if (queryIndex % 4 !== 0) return;

      const findMinCost = (isGoal) => Math.min(...costs.filter((_, state) => isGoal(reference.poses[state])));
      const getDistance = (pose, to = goal) => Math.hypot(pose.x - to.x, pose.y - to.y);
      const getHeadingError = (pose, to = goal) => Math.abs(computeAngleDifference(pose.theta, to.theta));
      const other = queries[queryIndex + 1].goal;
      const cases = [
        [{ x: goal.x, y: goal.y }, {}, (pose) => getDistance(pose) === 0],
        [goal, { goalHeading: 'either' }, (pose) => getDistance(pose) === 0 && Math.sin(getHeadingError(pose)) < 1e-9],
        [
          goal,
          { goalTolerance: 2, headingTolerance: 0.8 },
          (pose) => getDistance(pose) <= 2 && getHeadingError(pose) <= 0.8,
        ],
        [
          [goal, other],
          {},
          (pose) => [goal, other].some((to) => getDistance(pose, to) + getHeadingError(pose, to) < 1e-9),
        ],
      ];
      for (const [goals, planOptions, isGoal] of cases) {
        const goalResult = planner.plan(start, goals, planOptions);
        expectGuarantee(planner, goalResult, findMinCost(isGoal));
        if (goalResult.status === 'solved') expect(isGoal(goalResult.path.end)).toBe(true);
      }
    });
  });
});

test.each(REACHABILITY_KINDS)(
  'lattice-scsg with %s reach crosses a one-way passage between two components',
  (reach) => {
    // The robot turns only left, so the corner is passable in only one direction.
    const both = generateControlSet({ resolution: 1, turningRadius: 1, headings: 4, reverse: false });
    const primitives = {
      ...both,
      primitives: both.primitives.filter(({ segments }) => segments.every(({ rotation }) => rotation >= 0)),
    };
    const map = asciiWorld([
      ...Array(5).fill('...........#################'),
      '..................##########',
      ...Array(5).fill('...........#####..##########'),
      ...Array(4).fill('################..##########'),
      ...Array(11).fill('##############..............'),
    ]);
    const reference = new ReferenceLattice(map, primitives);
    const planner = createLatticeScsg(map, { primitives, reach, bound: 5 });
    const queries = reference.sampleQueries(5, 40, 12);
    for (const { start, goal, cost } of queries) expectGuarantee(planner, planner.plan(start, goal), cost);
    const listCrossingQueries = (from, to) =>
      queries.filter((query) => query[from].x < 11 && query[to].y > 14 && query.cost < Infinity);
    expect(listCrossingQueries('start', 'goal').length).toBeGreaterThan(5);
    expect(listCrossingQueries('goal', 'start')).toEqual([]);
    expect(planner.createSnapshot().sections.cores).toContain(2);
  },
);

test('largestComponent is the largest strongly connected component, and contains the random queries', () => {
  const map = createRandomMap(4, { width: 12, height: 10, boxes: 3 });
  const reference = new ReferenceLattice(map, FORWARD_ONLY);
  const costs = reference.poses.map((_, state) => reference.computeCostsFrom(state));
  const sizes = reference.free.map((a) => reference.free.filter((b) => costs[a][b] + costs[b][a] < Infinity).length);
  for (const createPlanner of [createLattice, createLatticeSg, createLatticeScsg]) {
    const planner = createPlanner(map, {
      primitives: FORWARD_ONLY,
      ...(createPlanner !== createLattice && { bound: 6 }),
    });
    expect({ ...planner.stats }).toMatchObject({ states: reference.free.length, largestComponent: Math.max(...sizes) });
    for (const { start, goal } of planner.sampleRandomQueries(20, 1))
      expect(planner.plan(start, goal).status).toBe('solved');
  }
});

test('supports more than 32 primitives per heading', () => {
  const primitives = generateControlSet({ resolution: 1, turningRadius: 2, headings: 16, perHeading: 48 });
  const { map, queries } = createProblem(6, primitives, { width: 16, height: 14, boxes: 3 });
  const planners = [createLattice(map, { primitives }), createLatticeScsg(map, { primitives, bound: 8 })];
  expect(planners[0].createSnapshot().sections.moves.length).toBeGreaterThan(4 * 16 * 14 * 16);
  for (const planner of planners) {
    for (const { start, goal, cost } of queries) expectGuarantee(planner, planner.plan(start, goal), cost);
  }
});

test('smoothing never increases path cost, and usually reduces it', () => {
  const planner = createLatticeScsg(createRandomMap(7, { width: 40, height: 40 }), { primitives: CAR, bound: 10 });
  const gains = planner
    .sampleRandomQueries(60, 1)
    .map(
      ({ start, goal }) => planner.plan(start, goal, { smooth: false }).path.cost - planner.plan(start, goal).path.cost,
    );
  expect(Math.min(...gains)).toBeGreaterThan(-1e-6);
  expect(gains.filter((gain) => gain > 1e-6).length).toBeGreaterThan(30);
});

test('pruning leaves fewer subgoals than growing, and thinning fewer edges', () => {
  const buildStats = (options) =>
    createLatticeSg(PROBLEMS[1].map, { primitives: FORWARD_ONLY, bound: 7, ...options }).stats;
  const grown = buildStats({});
  expect(grown.vertices).toBeLessThan(grown.states);
  expect(buildStats({ construction: 'prune' }).vertices).toBeLessThan(grown.vertices);
  expect(buildStats({ stretch: 2 }).edges).toBeLessThan(grown.edges);
});
