import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/core/random.js';
import { MinHeap } from '../../../src/structures/heap.js';
import { checkPath, createLattice, createPlanner, generateControlSet } from '../../../src/index.js';
import { toPath } from '../../../src/planners/lattice/query/chain-path.js';
import { createChecker } from '../../../src/collision/checker.js';
import { computeOracleClearance } from '../../support/oracle.js';
import { createRandomMap } from './support.js';

/** Returns a list that receives the primitive chain of each of the planner's searches. */
function recordChains(planner) {
  const chains = [];
  const findChain = planner.findChain.bind(planner);
  planner.findChain = function* (query) {
    const result = yield* findChain(query);
    chains.push(result.chain);
    return result;
  };
  return chains;
}

const SET = generateControlSet({ resolution: 1, turningRadius: 1.5, headings: 8, perHeading: 8, reverseCost: 7 });
const TURN_IN_PLACE = generateControlSet({
  resolution: 1,
  turningRadius: 1.5,
  headings: 8,
  perHeading: 8,
  reverse: true,
  turnInPlace: true,
});
const COSTS = { reverseCost: 1.5, cuspCost: 2.5, steeringCost: 1.8, margin: 0.1 };
const RADIUS = 0.3;
const VEHICLE = { drive: 'car', radius: RADIUS, turningRadius: 1.5, reverse: true };
const NO_POST_PROCESSING = { smooth: false, exactEnds: false };

const computeSegmentCost = ({ length, rotation, direction }, turningRadius) =>
  (direction < 0 ? 1.5 : 1) * Math.hypot(length, turningRadius * Math.sqrt(1.8 ** 2 - 1) * rotation);

/** Reference Dijkstra search from `start` over (pose, gear), with exact collision checks and an explicit cost model. */
function computeOptimalCosts(map, set, turningRadius, start) {
  const checker = createChecker(map, { radius: RADIUS }, COSTS.margin);
  const nodes = [{ ...start, gear: 0, cost: 0 }];
  const [settled, optimalCosts, open] = [new Set(), new Map(), new MinHeap()];
  for (open.push(0, 0); open.size > 0;) {
    const { x, y, heading, gear, cost } = nodes[open.pop()];
    if (settled.has(`${x} ${y} ${heading} ${gear}`)) continue;
    settled.add(`${x} ${y} ${heading} ${gear}`);
    if (!optimalCosts.has(`${x} ${y} ${heading}`)) optimalCosts.set(`${x} ${y} ${heading}`, cost);
    for (const { dx, dy, endHeading, segments } of set.primitives.filter((each) => each.startHeading === heading)) {
      const translatePose = (pose) => ({ ...pose, x: pose.x + x, y: pose.y + y });
      if (
        !checker.areSegmentsFree(
          segments.map((part) => ({ ...part, from: translatePose(part.from), to: translatePose(part.to) })),
        )
      )
        continue;
      const next = segments[0].length === 0 ? gear : segments[0].direction;
      const total = segments.reduce(
        (sum, part) => sum + computeSegmentCost(part, turningRadius),
        cost + (gear * next < 0 ? 2.5 : 0),
      );
      open.push(nodes.push({ x: x + dx, y: y + dy, heading: endHeading, gear: next, cost: total }) - 1, total);
    }
  }
  return optimalCosts;
}

describe.each([
  ['a car', SET, 1.5, { vehicle: VEHICLE, inflation: 0 }],
  [
    'a differential robot',
    TURN_IN_PLACE,
    RADIUS,
    { vehicle: { drive: 'differential', radius: RADIUS, reverse: true }, inflation: 0 },
  ],
  ['no vehicle', SET, 1.5, { robot: { radius: RADIUS } }],
])('with %s, the search', (_, set, turningRadius, options) => {
  it.each([
    ['lattice', { weight: 1 }, 1],
    ['lattice', { weight: 1.2 }, 1.2],
    ['lattice-sg', { bound: 6 }, 1],
    ['lattice-scsg', { bound: 12 }, Infinity],
  ])('of %s %j meets its guarantee relative to Dijkstra', (name, plannerOptions, stretch) => {
    let [compared, withCusps] = [0, 0];
    for (const seed of [1, 2]) {
      const map = createRandomMap(seed, { width: 16, height: 13, boxes: 5 });
      const planner = createPlanner(name, map, { primitives: set, ...COSTS, ...options, ...plannerOptions });
      expect(planner.guarantee.stretch ?? (planner.guarantee.kind === 'optimal' ? 1 : Infinity)).toBe(stretch);
      const random = new Random(seed);
      const toPose = ({ x, y, heading }) => ({ x, y, theta: set.headings[heading] });
      const sampleState = () => {
        const state = { x: random.nextInt(16), y: random.nextInt(13), heading: random.nextInt(8) };
        return computeOracleClearance(map, { radius: RADIUS }, toPose(state), 1) > COSTS.margin ? state : sampleState();
      };
      for (const start of [sampleState(), sampleState()]) {
        const optimalCosts = computeOptimalCosts(map, set, turningRadius, start);
        for (const goal of Array.from({ length: 20 }, sampleState)) {
          const optimalCost = optimalCosts.get(`${goal.x} ${goal.y} ${goal.heading}`);
          const { status, path } = planner.plan(toPose(start), toPose(goal), NO_POST_PROCESSING);
          expect(status).toBe(optimalCost === undefined ? 'no-path' : 'solved');
          if (!optimalCost) continue;
          expect(path.cost).toBeGreaterThan(optimalCost - 1e-5);
          expect(path.cost).toBeLessThan(stretch * optimalCost + 1e-5);
          compared++;
          withCusps += +(
            new Set(path.segments.filter(({ length }) => length > 0).map(({ direction }) => direction)).size > 1
          );
        }
      }
    }
    expect(compared).toBeGreaterThan(40);
    // A robot that turns in place needs no cusp.
    if (set === SET) expect(withCusps).toBeGreaterThan(0);
  });
});

describe('position-dependent costs', () => {
  it.each([1, 2, 3])('keep the obstacle heuristic admissible on map %d', (seed) => {
    const map = createRandomMap(seed, { width: 60, height: 45, boxes: 14, resolution: 0.1 });
    const vehicle = { drive: 'car', radius: 0.1, turningRadius: 0.6, reverse: seed > 1, inflation: 0.5 };
    const planner = createLattice(map, { vehicle, weight: 1, resolution: seed / 10, ...NO_POST_PROCESSING });
    const graph = planner.graph();
    const edges = Array.from({ length: graph.vertexCount }, () => []);
    for (const [from, to, cost] of graph.edges()) edges[from].push({ to, cost });
    const toKey = (numbers) => numbers.map((value) => Math.round(value * 1e6)).join();
    const keys = edges.map((_, vertex) => toKey(graph.vertex(vertex)));
    const toPose = (vertex) =>
      Object.fromEntries(graph.vertex(vertex).map((value, index) => [['x', 'y', 'theta'][index], value]));
    const start = graph.vertexCount >> 1;
    const [costs, optimalCosts, open] = [edges.map(() => Infinity), new Map(), new MinHeap()];
    keys.forEach((key, vertex) => key === keys[start] && open.push(vertex, (costs[vertex] = 0)));
    while (open.size > 0) {
      const vertex = open.pop();
      if (!optimalCosts.has(keys[vertex])) optimalCosts.set(keys[vertex], costs[vertex]);
      for (const { to, cost } of edges[vertex].splice(0))
        if (costs[vertex] + cost < costs[to]) open.push(to, (costs[to] = costs[vertex] + cost));
    }
    const random = new Random(seed);
    const goals = Array.from({ length: 40 }, () => random.nextInt(graph.vertexCount));
    expect(goals.filter((goal) => optimalCosts.has(keys[goal])).length).toBeGreaterThan(10);
    // A post-processed path has exact pose costs, so compute the search cost from its primitive chain.
    const chains = recordChains(planner);
    for (const goal of goals.filter((vertex) => keys[vertex] !== keys[start])) {
      const { status } = planner.plan(toPose(start), toPose(goal));
      expect(status).toBe(optimalCosts.has(keys[goal]) ? 'solved' : 'no-path');
      if (status !== 'solved') continue;
      const { cost } = toPath(planner.lattice, chains.at(-1), planner.cellCosts);
      expect(cost).toBeCloseTo(optimalCosts.get(keys[goal]), 4);
    }
  });

  it('approximate the exact cost model', () => {
    const map = createRandomMap(4, { width: 120, height: 90, boxes: 25, resolution: 0.05 });
    const vehicle = { ...VEHICLE, radius: 0.2, turningRadius: 0.5 };
    const planner = createLattice(map, { vehicle, weight: 1, ...NO_POST_PROCESSING });
    const chains = recordChains(planner);
    const ratios = planner.sampleRandomQueries(12, 1).map(({ start, goal }) => {
      const { path } = planner.plan(start, goal);
      return toPath(planner.lattice, chains.at(-1), planner.cellCosts).cost / path.cost;
    });
    // A cell's factor assumes a robot parallel to the wall; a robot that faces the wall has a lower cost.
    expect(Math.min(...ratios)).toBeGreaterThan(0.9);
    expect(Math.max(...ratios)).toBeLessThan(1.4);
    expect(ratios.sort()[6]).toBeLessThan(1.1);
  });
});

it('includes cusp costs in a path with exact endpoints and no vehicle', () => {
  const map = createRandomMap(0, { width: 16, height: 5, boxes: 0 });
  const planner = createLattice(map, { primitives: SET, ...COSTS });
  const { path, goalOffset } = planner.plan({ x: 4.2, y: 0.8, theta: 0.1 }, { x: 4.7, y: 1.2, theta: 3 });
  const { cusps } = checkPath(map, path);
  expect(goalOffset.distance).toBeLessThan(1e-9);
  expect(cusps).toBeGreaterThan(0);
  expect(path.cost).toBeCloseTo(
    path.segments.reduce((sum, part) => sum + computeSegmentCost(part, 1.5), 2.5 * cusps),
    6,
  );
});
