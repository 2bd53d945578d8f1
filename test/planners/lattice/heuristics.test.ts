// Tests the lattice heuristics against a Dijkstra search over the moves.
import { describe, expect, it } from 'vitest';
import { runSteps } from '../../../src/core/steps.js';
import { processInBatches } from '../../../src/core/batches.js';
import { WorkCounter } from '../../../src/core/work-counter.js';
import { Random } from '../../../src/core/random.js';
import { MinHeap } from '../../../src/structures/heap.js';
import { createLattice, createLatticeScsg, deserializePlanner, serializePlanner } from '../../../src/index.js';
import { buildOnThreads } from '../../../dist/node/index.js';
import { generateControlSet } from '../../../src/planners/lattice/control-sets/generate.js';
import { EuclideanHeuristic } from '../../../src/planners/lattice/search/heuristics.js';
import { ObstacleHeuristic } from '../../../src/planners/lattice/search/obstacle-heuristic.js';
import { listStates } from '../../../src/planners/lattice/state-set.js';
import { StateLandmarkHeuristic } from '../../../src/planners/lattice/subgoals/state-landmarks.js';
import { SubgoalIndex } from '../../../src/planners/lattice/subgoals/subgoal-graph.js';
import { createMap } from '../grid/support.js';
import { CAR, FORWARD_ONLY, createRandomMap, TURN_IN_PLACE } from './support.js';

const LONG_PRIMITIVES = generateControlSet({ resolution: 1, turningRadius: 7, headings: 16, perHeading: 6 });
/** The footprint is three cells to the left of the reference point, which can therefore pass through walls. */
const OFFSET_ROBOT = {
  footprint: [
    [-0.3, 2.7],
    [0.3, 2.7],
    [0.3, 3.3],
    [-0.3, 3.3],
  ],
};
const createThinWallMap = () => createMap(30, 22, (x, y) => x % 8 === 7 && (x % 16 === 7 ? y > 4 : y < 17));
const createDiagonalGapMap = () => createMap(26, 22, (x, y) => (x + y === 18 && x > 4) || (x - y === 9 && y % 5 !== 2));
const CASES = [
  ['thin walls', createThinWallMap(), { primitives: CAR }],
  ['diagonal gaps', createDiagonalGapMap(), { primitives: TURN_IN_PLACE }],
  ['a set that cannot reverse', createRandomMap(5, { width: 28, height: 22, boxes: 5 }), { primitives: FORWARD_ONLY }],
  ['a robot beside its reference point', createThinWallMap(), { primitives: CAR, robot: OFFSET_ROBOT }],
  ['long primitives', createRandomMap(6, { width: 30, height: 24, boxes: 6 }), { primitives: LONG_PRIMITIVES }],
  ['changes of gear', createRandomMap(7), { primitives: CAR, cuspCost: 4 }],
];
const CELL_COST_CASES = [
  ['a costly band', createRandomMap(8), { primitives: CAR, inflation: 2 }],
  [
    'a vehicle',
    createThinWallMap(),
    { vehicle: { drive: 'car', radius: 0.3, turningRadius: 1.5, reverse: true }, primitives: CAR },
  ],
];

const toGoalSet = (states) => ({
  visitStates: (work, visitState) => processInBatches(1, 1, work, () => states.some((state) => visitState(state))),
});

function listMoves({ lattice, cellCosts }) {
  return [...listStates(lattice.sections.freeStates)].flatMap((from) =>
    lattice.layout.controlSet.primitives.flatMap(({ startHeading }, primitive) => {
      if (startHeading !== from % lattice.headingCount || !lattice.isMoveFree(from, primitive)) return [];
      const cost = lattice.stepCosts[primitive] * (cellCosts?.getMoveFactor(from, primitive) ?? 1);
      return [{ from, to: from + lattice.deltas[primitive], cost }];
    }),
  );
}

function computeCostsToGoals(goals, moves, stateCount) {
  const incoming = Array.from({ length: stateCount }, () => []);
  for (const move of moves) incoming[move.to].push(move);
  const [costs, open] = [new Float64Array(stateCount).fill(Infinity), new MinHeap()];
  for (const goal of goals) open.push(goal, (costs[goal] = 0));
  while (open.size > 0) {
    for (const { from, to, cost } of incoming[open.pop()].splice(0))
      if (costs[to] + cost < costs[from]) open.push(from, (costs[from] = costs[to] + cost));
  }
  return costs;
}

/** Calls `checkGoalSet` with goals, a start, and an assertion that a heuristic is admissible and consistent. */
function forEachGoalSet(planner, checkGoalSet) {
  const { lattice } = planner;
  const [random, moves] = [new Random(1), listMoves(planner)];
  const states = [...listStates(lattice.sections.freeStates)];
  const sampleState = () => moves[random.nextInt(moves.length)].to;
  for (const count of [1, 1, 3]) {
    const goals = Array.from({ length: count }, sampleState);
    const optimalCosts = computeCostsToGoals(goals, moves, lattice.stateCount);
    const expectConsistent = (estimateCost) => {
      const values = new Map(
        states.map((state) => [state, estimateCost(lattice.getColumn(state), lattice.getRow(state), state)]),
      );
      expect(states.filter((state) => !(values.get(state) <= optimalCosts[state] + 1e-7))).toEqual([]);
      expect(moves.filter(({ from, to, cost }) => values.get(from) > cost + values.get(to) + 1e-7)).toEqual([]);
      return values;
    };
    checkGoalSet({ goals, start: sampleState(), expectConsistent });
  }
}

describe('the heuristic walls', () => {
  it.each([...CASES, ...CELL_COST_CASES])(
    'is consistent, and its provisional values are lower bounds, with %s',
    (_, map, options) => {
      const planner = createLattice(map, options);
      const { lattice } = planner;
      const memory = lattice.resources.gridMemoryPool.acquire();
      let aboveEuclideanCount = 0;
      forEachGoalSet(planner, ({ goals, start, expectConsistent }) => {
        for (const exactStates of [0, 2, 150]) {
          const work = new WorkCounter();
          const walls = new ObstacleHeuristic(lattice, planner.cellCosts, memory, work);
          runSteps(walls.setGoals(toGoalSet(goals), start, exactStates));
          expectConsistent((column, row, state) => {
            const provisional = walls.estimateCost(column, row, state);
            let final;
            do {
              work.take();
              final = walls.refineEstimate(column, row, state, Infinity);
            } while (work.isDue);
            const distances = goals.map((goal) =>
              Math.hypot(column - lattice.getColumn(goal), row - lattice.getRow(goal)),
            );
            aboveEuclideanCount += +(final < Infinity && final > Math.min(...distances) + 3);
            return provisional <= final + 1e-9 ? final : NaN;
          });
        }
      });
      expect(aboveEuclideanCount).toBeGreaterThan(20);
    },
  );

  it.each([1, 1.4])('meets the bound of weight %d with far fewer expansions than euclid in a maze', (weight) => {
    const map = createMap(90, 60, (x, y) => x % 18 === 17 && (x % 36 === 17 ? y > 7 : y < 52));
    const [walls, euclid] = [{ weight }, { heuristic: 'euclid' }].map((each) =>
      createLattice(map, { primitives: CAR, ...each }),
    );
    const expanded = [0, 0];
    for (const { start, goal } of walls.sampleRandomQueries(12, 1)) {
      const [found, best] = [walls, euclid].map((planner) => planner.plan(start, goal));
      expect(found.path.cost).toBeGreaterThan(best.path.cost - 1e-6);
      expect(found.path.cost).toBeLessThan(weight * best.path.cost + 1e-6);
      [found, best].forEach((result, index) => (expanded[index] += result.expanded));
    }
    expect(expanded[0]).toBeLessThan(expanded[1] / 3);
  });

  it('is the default, and serialization preserves the heuristic option', () => {
    const roundTripPlanner = (heuristic) =>
      deserializePlanner(serializePlanner(createLattice(createRandomMap(1), { primitives: CAR, heuristic })));
    expect([undefined, 'euclid', '2d'].map((heuristic) => roundTripPlanner(heuristic).options.heuristic)).toEqual([
      'walls',
      'euclid',
      '2d',
    ]);
  });
});

describe('the stretch of lattice-scsg', () => {
  const UNSMOOTHED = { bound: 5, smooth: false };

  it.each(CASES)('uses a consistent heuristic with %s', (_, map, options) => {
    const planner = createLatticeScsg(map, { ...options, ...UNSMOOTHED, stretch: 1.2, landmarks: 3 });
    const { lattice } = planner;
    const freeStateIndex = new SubgoalIndex(lattice.sections.freeStates);
    forEachGoalSet(planner, ({ goals, expectConsistent }) => {
      const discs = goals.map((goal) => ({ x: lattice.getColumn(goal), y: lattice.getRow(goal), radius: 0 }));
      const landmarks = new StateLandmarkHeuristic(
        freeStateIndex,
        planner.createSnapshot().sections,
        new EuclideanHeuristic(lattice, discs),
      );
      runSteps(landmarks.addGoals(toGoalSet(goals), new WorkCounter()));
      expectConsistent((column, row, state) => landmarks.estimateCost(column, row, state));
    });
  });

  it('gives an identical build on workers', async () => {
    const options = { primitives: CAR, ...UNSMOOTHED, stretch: 1.2 };
    const threaded = await buildOnThreads('lattice-scsg', createRandomMap(1), { ...options, threads: 2 });
    expect(
      Buffer.compare(serializePlanner(threaded), serializePlanner(createLatticeScsg(createRandomMap(1), options))),
    ).toBe(0);
  });

  it.each([
    [1, 4],
    [1.15, 0],
    [1.3, 16],
  ])(
    'of %d holds with %d landmarks after serialization, where the unbounded planner exceeds it',
    (stretch, landmarks) => {
      const map = createRandomMap(2, { width: 36, height: 28, boxes: 16 });
      const options = { primitives: CAR, ...UNSMOOTHED, landmarks };
      const bounded = deserializePlanner(serializePlanner(createLatticeScsg(map, { ...options, stretch })));
      const [unbounded, exact] = [
        createLatticeScsg(map, options),
        createLattice(map, { primitives: CAR, heuristic: 'euclid' }),
      ];
      const queries = exact.sampleRandomQueries(80, 1);
      const computeMaxStretch = (planner) =>
        Math.max(
          ...queries.map(({ start, goal }, index) => {
            const tolerances = index % 4 === 0 ? { goalTolerance: 2, headingTolerance: 1 } : {};
            return planner.plan(start, goal, tolerances).path.cost / exact.plan(start, goal, tolerances).path.cost || 1;
          }),
        );
      expect(bounded.guarantee).toMatchObject(stretch > 1 ? { kind: 'stretch', stretch } : { kind: 'optimal' });
      expect(computeMaxStretch(bounded)).toBeLessThan(stretch + 1e-7);
      expect(computeMaxStretch(unbounded)).toBeGreaterThan(stretch);
    },
  );
});
