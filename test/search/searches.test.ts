import { expect, it } from 'vitest';
import { runSteps, TIMEOUT_ERROR } from '../../src/core/steps.js';
import { Random } from '../../src/core/random.js';
import { EdgeList } from '../../src/structures/adjacency.js';
import { CostList } from '../../src/structures/cost-list.js';
import { selectFarthestFirst } from '../../src/structures/farthest-first.js';
import { LinkedSearch } from '../../src/search/linked-search.js';

/** Integer costs, including zero, so that ties are common and sums exact. Links may repeat a vertex. */
function createRandomProblem(random) {
  const size = 1 + random.nextInt(25);
  const createRandomList = (count, createItem) => Array.from({ length: random.nextInt(count) }, createItem);
  const createLink = () => [random.nextInt(size), random.nextInt(6)];
  const arcs = createRandomList(4 * size, () => [random.nextInt(size), ...createLink()]);
  const edges = new EdgeList(true);
  for (const arc of arcs) edges.add(...arc);
  const startLinks = new CostList();
  const starts = createRandomList(5, createLink);
  for (const start of starts) startLinks.add(...start);
  return { size, arcs, graph: edges.toAdjacency(size), starts, startLinks, goals: createRandomList(5, createLink) };
}

const getMinLinkCost = (links, vertex) =>
  Math.min(...links.filter(([index]) => index === vertex).map(([, cost]) => cost));

/** Bellman–Ford. */
function computeCostsToGoal({ size, goals }, arcs) {
  const costs = Array.from({ length: size }, (_, vertex) => getMinLinkCost(goals, vertex));
  for (let round = 0; round < size; round++) {
    for (const [from, to, length] of arcs) costs[from] = Math.min(costs[from], length + costs[to]);
  }
  return costs;
}

it.each([1, 2])('finds a path within %d times the cheapest over the open arcs, reusing its memory', (weight) => {
  const random = new Random(weight);
  const search = new LinkedSearch({ expandsOnce: weight > 1, stepsPerExpansion: 1 });
  let solved = 0;
  for (let round = 0; round < 400; round++) {
    const problem = createRandomProblem(random);
    const { graph, starts, startLinks, goals } = problem;
    const isOpen = round % 2 === 0 ? undefined : (from, to) => (from + to) % 4 !== 0;
    const arcs = problem.arcs.filter(([from, to]) => isOpen?.(from, to) ?? true);
    const toGoal = computeCostsToGoal(problem, arcs);
    const cheapest = Math.min(...starts.map(([vertex, cost]) => cost + toGoal[vertex]));
    const getArcLength = round % 3 === 0 ? (_, arc) => graph.lengths[arc] : undefined;
    const stored = getArcLength ? { ...graph, lengths: new Float64Array(0) } : graph;
    const computeHeuristic = (vertex) => weight * Math.min(toGoal[vertex], 7);
    const searchProblem = {
      computeHeuristic,
      getGoalLinkCost: (vertex) => getMinLinkCost(goals, vertex),
      getArcLength,
      isOpen,
    };

    expect(runSteps(search.findPath(stored, startLinks, searchProblem, cheapest))).toEqual([]);
    const path = runSteps(search.findPath(stored, startLinks, searchProblem));
    expect(path.length > 0).toBe(cheapest < Infinity);
    if (path.length === 0) continue;
    const getOutgoingArcs = (vertex) => arcs.filter(([from]) => from === vertex).map((arc) => arc.slice(1));
    const steps = path.map((vertex, index) =>
      getMinLinkCost(index === 0 ? starts : getOutgoingArcs(path[index - 1]), vertex),
    );
    expect(steps.reduce((sum, cost) => sum + cost, getMinLinkCost(goals, path.at(-1)))).toBe(search.cost);
    expect(search.cost).toBeLessThanOrEqual(weight * cheapest);
    solved++;
  }
  expect(solved).toBeGreaterThan(100);
});

it('resets its state after a timeout', () => {
  const edges = new EdgeList(true);
  for (let vertex = 0; vertex < 2999; vertex++) edges.add(vertex, vertex + 1, 1);
  const startLinks = new CostList();
  startLinks.add(0, 0);
  const searchProblem = { computeHeuristic: () => 0, getGoalLinkCost: (vertex) => (vertex === 2999 ? 0 : Infinity) };
  const search = new LinkedSearch({ expandsOnce: false, stepsPerExpansion: 1 });
  const runSearch = (deadline) =>
    runSteps(search.findPath(edges.toAdjacency(3000), startLinks, searchProblem), deadline);
  expect(() => runSearch(-1)).toThrow(TIMEOUT_ERROR);
  expect(runSearch(Infinity)).toHaveLength(3000);
});

it('selects the endpoints of a line, and then bisects the intervals', () => {
  const computeDistances = (vertex) => Float64Array.from({ length: 9 }, (_, other) => Math.abs(other - vertex));
  const findFarthest = (distances) => distances.indexOf(Math.max(...distances));
  const rounds = [...selectFarthestFirst({ findFarthest, computeDistances }, computeDistances(4), 5)];
  expect(rounds.map(({ chosen }) => chosen)).toEqual([0, 8, 4, 2, 6]);
  expect(rounds[0].distances).toEqual(computeDistances(0));
});
